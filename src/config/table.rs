//! Typed reading of TOML tables, with errors that give the line.
//!
//! Serde reads the values. The keys are checked here, as they depend on an agent's kind and a misspelt
//! one gets the nearest as its mend.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::Value as Json;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::parse_duration;
use crate::InputError;
use crate::record::error::suggest;

type Result<T> = std::result::Result<T, InputError>;

pub(super) struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl<'a> Source<'a> {
    pub fn parse(&self) -> Result<DeTable<'a>> {
        DeTable::parse(self.text).map(Spanned::into_inner).map_err(|error| {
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
    entries: &'a DeTable<'a>,
    /// Its key, and where that is.
    pub name: &'a str,
    offset: usize,
}

impl<'a> Table<'a> {
    pub fn top(source: &'a Source<'a>, entries: &'a DeTable<'a>) -> Self {
        Self { source, entries, name: "the file", offset: 0 }
    }

    pub fn error(&self, message: String) -> InputError {
        self.source.error(Some(self.offset), message)
    }

    /// In the file's order.
    pub fn fields(&self) -> impl Iterator<Item = Field<'a>> {
        self.entries.keys().filter_map(|key| self.get(key.get_ref()))
    }

    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        let (key, value) = self.entries.get_key_value(key)?;
        let offset = key.span().start;
        Some(Field { source: self.source, key: key.get_ref(), value, offset })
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
    value: &'a Spanned<DeValue<'a>>,
    offset: usize,
}

impl<'a> Field<'a> {
    pub fn line(&self) -> usize {
        self.source.line(self.offset)
    }

    pub fn error(&self, message: String) -> InputError {
        self.source.error(Some(self.offset), message)
    }

    pub fn must_be(&self, what: &str) -> InputError {
        self.error(format!("`{}` must be {what}", self.key))
    }

    pub fn as_text(&self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    /// Its value, if that is of this type.
    pub fn get<T: DeserializeOwned>(&self) -> Option<T> {
        T::deserialize(ValueDeserializer::from(self.value.clone())).ok()
    }

    pub fn text(&self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.must_be("text in quotes"))
    }

    pub fn flag(&self) -> Result<bool> {
        self.get().ok_or_else(|| self.must_be("true or false"))
    }

    pub fn integer(&self) -> Result<i64> {
        self.get().ok_or_else(|| self.must_be("a whole number"))
    }

    pub fn count(&self, range: RangeInclusive<usize>) -> Result<usize> {
        self.get().filter(|count| range.contains(count)).ok_or_else(|| {
            self.must_be(&format!("a whole number from {} to {}", range.start(), range.end()))
        })
    }

    pub fn duration(&self) -> Result<Duration> {
        let text: Option<String> =
            self.get().or(self.get().map(|seconds: f64| seconds.to_string()));
        parse_duration(&text.ok_or_else(|| self.must_be("a duration such as \"10s\""))?)
            .map_err(|message| self.error(format!("in `{}`, {message}", self.key)))
    }

    /// One name, or a list of them.
    pub fn names(&self) -> Result<Vec<String>> {
        let names = self.get().or(self.get().map(|name| vec![name]));
        names.ok_or_else(|| self.must_be("a name in quotes, or a list of names"))
    }

    /// Whatever it holds. A date becomes text.
    pub fn json(&self) -> Result<Json> {
        self.get()
            .and_then(to_json)
            .ok_or_else(|| self.must_be("free of `inf` and `nan`, and of numbers beyond 64 bits"))
    }

    pub fn table(&self) -> Result<Table<'a>> {
        let entries = self.value.get_ref().as_table().ok_or_else(|| self.must_be("a table"))?;
        Ok(Table { source: self.source, entries, name: self.key, offset: self.offset })
    }

    pub fn tables(&self) -> Result<Vec<Table<'a>>> {
        let table = |value: &'a Spanned<DeValue<'a>>| {
            let (entries, offset) = (value.get_ref().as_table()?, value.span().start);
            Some(Table { source: self.source, entries, name: self.key, offset })
        };
        let tables =
            self.value.get_ref().as_array().and_then(|list| list.iter().map(table).collect());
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

/// A whole TOML text as plain data. `None` if it is invalid, or has a number that JSON cannot hold.
pub(crate) fn read_as_json(text: &str) -> Option<Json> {
    to_json(toml::from_str(text).ok()?)
}

/// Serde would make a table of a date, and a null of `inf`.
fn to_json(value: toml::Value) -> Option<Json> {
    Some(match value {
        toml::Value::Datetime(date) => date.to_string().into(),
        toml::Value::Array(list) => list.into_iter().map(to_json).collect::<Option<_>>()?,
        toml::Value::Table(table) => table
            .into_iter()
            .map(|(key, value)| Some((key, to_json(value)?)))
            .collect::<Option<_>>()?,
        other => serde_json::to_value(other).ok().filter(|value| !value.is_null())?,
    })
}
