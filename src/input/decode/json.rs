//! JSON values that know their line, and whose numbers never pass through a float.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::InputError;
use crate::input::Result;
use crate::input::fields::{in_json, lacking};
use crate::input::limits::MAX_DEPTH;
use crate::input::place::Place;
use crate::record::decimal::{Decimal, Notation, Scaled};
use crate::record::error::suggest;
use crate::record::question::Code;

pub(in crate::input) struct Document<'a> {
    origin: &'a str,
    text: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> Document<'a> {
    pub fn new(origin: &'a str, text: &'a str) -> Result<Self> {
        let (mut line_ends, mut depth, mut in_text, mut escaped) =
            (Vec::new(), 0usize, false, false);
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'\n' => line_ends.push(at),
                _ if std::mem::take(&mut escaped) => {}
                b'\\' => escaped = true,
                b'"' => in_text = !in_text,
                b'[' | b'{' if !in_text => depth += 1,
                b']' | b'}' if !in_text => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > MAX_DEPTH {
                return Err(InputError::new(
                    origin,
                    Some(line_ends.len() + 1),
                    format!("the JSON is nested deeper than the limit of {MAX_DEPTH}: flatten it"),
                ));
            }
        }
        Ok(Self { origin, text, line_ends })
    }

    pub fn top(&'a self) -> Result<Node<'a>> {
        let raw = serde_json::from_str(self.text).map_err(|cause| {
            InputError::new(
                self.origin,
                Some(cause.line().max(1)),
                format!(
                    "this is not valid JSON ({cause}): correct it, or restore a truncated file"
                ),
            )
        })?;
        Ok(self.node(raw))
    }

    fn node(&'a self, raw: &'a RawValue) -> Node<'a> {
        Node { document: self, text: raw.get() }
    }
}

#[derive(Clone, Copy)]
pub(in crate::input) struct Node<'a> {
    document: &'a Document<'a>,
    /// A part of the document's text.
    text: &'a str,
}

impl<'a> Node<'a> {
    pub fn place(self) -> Place<'a> {
        let Document { origin, text, line_ends } = self.document;
        let at = self.text.as_ptr().addr() - text.as_ptr().addr();
        Place { origin, line: 1 + line_ends.partition_point(|&end| end < at) }
    }

    pub fn error(self, message: impl Into<String>) -> InputError {
        self.place().error(message)
    }

    fn must_be(self, what: &str) -> InputError {
        self.error(format!(
            "`{}` must be {what}",
            self.text.lines().next().unwrap_or_default().chars().take(30).collect::<String>()
        ))
    }

    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    pub fn is_object(self) -> bool {
        self.text.starts_with('{')
    }

    pub fn is_text(self) -> bool {
        self.text.starts_with('"')
    }

    /// Whether it has anything but zeros, nulls and empty lists.
    pub fn has_content(self) -> bool {
        let words = self.text.split(|c: char| c.is_whitespace() || "[]{},\"".contains(c));
        words.into_iter().any(|word| !matches!(word, "" | "0" | "0.0" | "null" | "false"))
    }

    pub fn is_null(self) -> bool {
        self.text == "null"
    }

    pub fn items(self) -> Result<Vec<Self>> {
        let items: Vec<&RawValue> =
            serde_json::from_str(self.text).map_err(|_| self.must_be("a list"))?;
        Ok(items.into_iter().map(|raw| self.document.node(raw)).collect())
    }

    /// A list of one entry for each of `count` things.
    pub fn items_for(self, count: usize, things: &str) -> Result<Vec<Self>> {
        match self.items()? {
            items if items.len() == count => Ok(items),
            items => Err(self.error(format!(
                "this list has {} entries: give one for each of the {count} {things}",
                items.len()
            ))),
        }
    }

    pub fn object(self) -> Result<Object<'a>> {
        let Fields(fields) =
            serde_json::from_str(self.text).map_err(|_| self.must_be("an object"))?;
        Ok(Object { node: self, fields })
    }

    pub fn flag(self) -> Result<bool> {
        self.text.parse().map_err(|_| self.must_be("true or false"))
    }

    /// Text, or a number that serves as a name.
    pub fn label(self) -> Result<String> {
        let number = || self.number().map(|number| number.to_string());
        serde_json::from_str(self.text).or_else(|_| number()).map_err(|_| self.must_be("a name"))
    }

    pub fn number(self) -> Result<Decimal> {
        if self.text.starts_with(['[', '{']) {
            return Err(self.must_be("a number"));
        }
        Decimal::parse(self.text.trim_matches('"'), Notation::default())
            .map_err(|fault| self.error(fault))
    }

    /// A number of 0 or more.
    pub fn amount(self) -> Result<Decimal> {
        self.place().blame(self.number()?.not_negative())
    }

    pub fn whole<T: TryFrom<u64>>(self) -> Result<T> {
        let whole =
            self.number()?.exactly(0).and_then(|whole| u64::try_from(whole).ok()?.try_into().ok());
        whole.ok_or_else(|| self.must_be("a whole number of 0 or more, and not too large"))
    }

    pub fn push(self, numbers: &mut Scaled) -> Result<()> {
        numbers.push(self.number()?).map_err(|fault| self.error(fault))
    }
}

/// Borrowed unless it has an escape.
#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

/// An object's fields as the file has them, so that a key that comes twice can be seen.
struct Fields<'a>(Vec<(Key<'a>, &'a RawValue)>);

impl<'a> Deserialize<'a> for Fields<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> std::result::Result<Self, M::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

pub(in crate::input) struct Object<'a> {
    pub node: Node<'a>,
    fields: Vec<(Key<'a>, &'a RawValue)>,
}

impl<'a> Object<'a> {
    pub fn fields(&self) -> impl DoubleEndedIterator<Item = (&str, Node<'a>)> {
        self.fields.iter().map(|(key, raw)| (&*key.0, self.node.document.node(raw)))
    }

    /// A null counts as missing.
    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        let (_, node) = self.fields().rfind(|field| field.0 == key)?;
        (!node.is_null()).then_some(node)
    }

    pub fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.fields.retain(|(key, _)| keep(&key.0));
    }

    pub fn any(&self, keys: &[&str]) -> Option<Node<'a>> {
        keys.iter().find_map(|key| self.get(key))
    }

    pub fn require(&self, key: &str) -> Result<Node<'a>> {
        self.get(key).ok_or_else(|| self.node.error(format!("`{key}` is missing here: add it")))
    }

    /// Refuses other keys, which may be misspelt, and a key with two values, of which one would be lost.
    pub fn allow(self, keys: &[&str]) -> Result<Self> {
        for (key, node) in self.fields() {
            if !keys.contains(&key) {
                let unknown =
                    || format!("unknown key `{key}`; {}", suggest(key, keys.iter().copied()));
                let (code, message) = match (in_json(key), lacking(key)) {
                    (Some(how), _) => {
                        (Code::UnknownColumn, format!("`{key}` is no key here; a shop gives {how}"))
                    }
                    (_, Some(rule)) => (Code::MissingRule, format!("`{key}` {}", rule.says())),
                    _ => (Code::UnknownColumn, unknown()),
                };
                return Err(node.place().ask(code, key, message, &[]));
            }
            let first = self.fields().find(|field| field.0 == key);
            if first.is_some_and(|(_, first)| first.text != node.text) {
                return Err(node.error(format!("`{key}` comes twice here: remove one")));
            }
        }
        Ok(self)
    }
}

/// JSON under a comment or a Markdown fence counts too, so that its error is the right one.
pub(in crate::input) fn is_json(text: &str) -> bool {
    let is_noise = |line: &&str| line.starts_with("//") || line.starts_with("```");
    let text =
        text[text.split_inclusive('\n').take_while(is_noise).map(str::len).sum()..].trim_start();
    text.strip_prefix('[').map_or(text, str::trim_start).starts_with('{')
}
