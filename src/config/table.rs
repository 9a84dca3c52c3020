//! Typed reading of TOML tables, with errors that give the line.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde_json::Value as Json;
use toml_edit::{Document, Item, TableLike, Value};

use super::parse_duration;
use crate::InputError;
use crate::record::error::suggest;

type Result<T> = std::result::Result<T, InputError>;

pub(super) struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl<'a> Source<'a> {
    pub fn parse(&self) -> Result<Document<&'a str>> {
        Document::parse(self.text).map_err(|error| {
            let message =
                format!("this is not valid TOML: {}", error.message().trim().replace('\n', "; "));
            self.error(error.span().map(|span| span.start), message)
        })
    }

    fn line(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
    }

    fn error(&self, offset: Option<usize>, message: String) -> InputError {
        InputError::new(self.name, offset.map(|offset| self.line(offset)), message)
    }
}

pub(super) struct Table<'a> {
    source: &'a Source<'a>,
    entries: &'a dyn TableLike,
    /// Its key, and where that is.
    pub name: &'a str,
    offset: Option<usize>,
}

impl<'a> Table<'a> {
    pub fn top(source: &'a Source<'a>, document: &'a Document<&'a str>) -> Self {
        Self { source, entries: document.as_table(), name: "the file", offset: Some(0) }
    }

    pub fn error(&self, message: String) -> InputError {
        self.source.error(self.offset, message)
    }

    /// In the file's order.
    pub fn fields(&self) -> impl Iterator<Item = Field<'a>> {
        self.entries.iter().filter_map(|(key, _)| self.get(key))
    }

    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        let (key, item) = self.entries.get_key_value(key)?;
        let offset = key.span().or(item.span()).map(|span| span.start);
        Some(Field { source: self.source, key: key.get(), item, offset })
    }

    pub fn require(&self, key: &str, mend: &str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing: {mend}")))
    }

    /// Reads a key that may be left out.
    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// Refuses any other key.
    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        let Some(field) = self.fields().find(|field| !keys.contains(&field.key)) else {
            return Ok(());
        };
        let mend = suggest(field.key, keys.iter().copied());
        Err(field.error(format!("unknown key `{}`; {mend}", field.key)))
    }
}

/// A key and its value.
pub(super) struct Field<'a> {
    source: &'a Source<'a>,
    pub key: &'a str,
    item: &'a Item,
    offset: Option<usize>,
}

impl<'a> Field<'a> {
    pub fn line(&self) -> Option<usize> {
        self.offset.map(|offset| self.source.line(offset))
    }

    pub fn error(&self, message: String) -> InputError {
        self.source.error(self.offset, message)
    }

    pub fn must_be(&self, what: &str) -> InputError {
        self.error(format!("`{}` must be {what}", self.key))
    }

    pub fn as_text(&self) -> Option<&'a str> {
        self.item.as_str()
    }

    pub fn as_number(&self) -> Option<f64> {
        self.item.as_float().or(self.item.as_integer().map(|whole| whole as f64))
    }

    pub fn text(&self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.must_be("text in quotes"))
    }

    pub fn flag(&self) -> Result<bool> {
        self.item.as_bool().ok_or_else(|| self.must_be("true or false"))
    }

    pub fn integer(&self) -> Result<i64> {
        self.item.as_integer().ok_or_else(|| self.must_be("a whole number"))
    }

    pub fn count(&self, range: RangeInclusive<usize>) -> Result<usize> {
        let count = self.item.as_integer().and_then(|whole| usize::try_from(whole).ok());
        count.filter(|count| range.contains(count)).ok_or_else(|| {
            self.must_be(&format!("a whole number from {} to {}", range.start(), range.end()))
        })
    }

    /// A list of whole numbers in a range.
    pub fn as_counts(&self, range: RangeInclusive<usize>) -> Option<Vec<usize>> {
        let count = |value: &Value| {
            usize::try_from(value.as_integer()?).ok().filter(|count| range.contains(count))
        };
        self.item.as_array()?.iter().map(count).collect()
    }

    pub fn duration(&self) -> Result<Duration> {
        let text = self
            .as_text()
            .map(str::to_owned)
            .or(self.as_number().map(|seconds| seconds.to_string()));
        parse_duration(&text.ok_or_else(|| self.must_be("a duration such as \"10s\""))?)
            .map_err(|message| self.error(format!("in `{}`, {message}", self.key)))
    }

    /// One name, or a list of them.
    pub fn names(&self) -> Result<Vec<&'a str>> {
        let names = match self.item.as_array() {
            Some(list) => list.iter().map(Value::as_str).collect(),
            None => self.as_text().map(|name| vec![name]),
        };
        names.ok_or_else(|| self.must_be("a name in quotes, or a list of names"))
    }

    /// Whatever it holds. A date becomes text.
    pub fn json(&self) -> Result<Json> {
        let value = self.item.clone().into_value().ok();
        value.as_ref().and_then(to_json).ok_or_else(|| self.must_be("free of `inf` and `nan`"))
    }

    pub fn table(&self) -> Result<Table<'a>> {
        let entries = self.item.as_table_like().ok_or_else(|| self.must_be("a table"))?;
        Ok(Table { source: self.source, entries, name: self.key, offset: self.offset })
    }

    pub fn tables(&self) -> Result<Vec<Table<'a>>> {
        let table = |entries, span: Option<std::ops::Range<usize>>| Table {
            source: self.source,
            entries,
            name: self.key,
            offset: span.map(|span| span.start),
        };
        if let Some(list) = self.item.as_array_of_tables() {
            return Ok(list.iter().map(|entry| table(entry, entry.span())).collect());
        }
        let inline = |value: &'a Value| Some(table(value.as_inline_table()?, value.span()));
        let tables = self.item.as_array().and_then(|list| list.iter().map(inline).collect());
        tables.ok_or_else(|| self.must_be("a list of tables"))
    }

    /// The option whose name is this field's text.
    pub fn one_of<'o, T>(
        &self,
        what: &str,
        options: &'o [T],
        name: fn(&'o T) -> &'o str,
    ) -> Result<&'o T> {
        self.find(self.text()?, what, options, name)
    }

    /// The option called `word`.
    pub fn find<'o, T>(
        &self,
        word: &str,
        what: &str,
        options: &'o [T],
        name: fn(&'o T) -> &'o str,
    ) -> Result<&'o T> {
        options.iter().find(|option| name(option) == word).ok_or_else(|| {
            self.error(format!(
                "unknown {what} `{word}`; {}",
                suggest(word, options.iter().map(name))
            ))
        })
    }
}

fn to_json(value: &Value) -> Option<Json> {
    Some(match value {
        Value::String(text) => text.value().as_str().into(),
        Value::Integer(number) => (*number.value()).into(),
        Value::Float(number) => serde_json::Number::from_f64(*number.value())?.into(),
        Value::Boolean(flag) => (*flag.value()).into(),
        Value::Datetime(date) => date.value().to_string().into(),
        Value::Array(list) => list.iter().map(to_json).collect::<Option<_>>()?,
        Value::InlineTable(table) => {
            table.iter().map(|(key, value)| Some((key, to_json(value)?))).collect::<Option<_>>()?
        }
    })
}
