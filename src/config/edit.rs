//! Applies changes to a team's TOML. The result is then validated like any file, so every way of
//! changing a team has the same rules and the same messages.

use ateam_agents::Role;
use serde::Serialize;
use serde_json::{Map, Value as Json};
use toml_edit::ser::ValueSerializer;
use toml_edit::{DocumentMut, InlineTable, Item, Table, TableLike};

use super::change::{Action, Section};
use super::table::read_as_json;
use super::{Change, Vocabulary};
use crate::record::error::suggest;

/// The text with the changes made, or why one cannot be.
pub(super) fn apply(
    text: &str,
    changes: &[Change],
    vocabulary: &Vocabulary,
) -> Result<String, String> {
    let mut document = parse(text)?;
    for change in changes {
        apply_one(&mut document, change, vocabulary)?;
    }
    // Only now, as a later change may have rewired an agent or brought the memory back.
    let is_removal =
        |change: &&Change| (change.action, change.section) == (Action::Remove, Section::Memory);
    for memory in changes.iter().filter(is_removal).map(|change| &change.name) {
        let users = users(&document, memory);
        if !users.is_empty() && !tables(&mut document, Section::Memory)?.contains_key(memory) {
            return Err(format!(
                "the memory `{memory}` is in use by {}: remove them first, or connect them to another",
                users.join(", ")
            ));
        }
    }
    Ok(document.to_string())
}

/// The agents that read, write or fill a memory, quoted.
fn users(document: &DocumentMut, memory: &str) -> Vec<String> {
    let names = |edges: &Item| match edges.as_array() {
        Some(list) => list.iter().any(|name| name.as_str() == Some(memory)),
        None => edges.as_str() == Some(memory),
    };
    let uses = |agent: &Item| {
        ["reads", "writes", "fills"].iter().filter_map(|key| agent.get(key)).any(names)
    };
    let agents =
        document.get("agent").and_then(Item::as_table_like).into_iter().flat_map(TableLike::iter);
    agents.filter(|(_, agent)| uses(agent)).map(|(name, _)| format!("`{name}`")).collect()
}

/// The `saved` file, plus the changes from `base` to `running` that it does not overrule.
pub(super) fn merge(base: &str, running: &str, saved: &str) -> Result<String, String> {
    let mut document = parse(saved)?;
    let [base, running, saved] =
        [base, running, saved].map(|text| read_as_json(text).unwrap_or_default());
    for section in [Section::Memory, Section::Agent] {
        let [base, running, saved] = [&base, &running, &saved].map(|team| &team[section.key()]);
        for name in keys_of([base, running]) {
            let (base, running, saved) = (&base[name], &running[name], &saved[name]);
            let merged = if [base, running, saved].into_iter().all(Json::is_object) {
                let value = |key: &String| {
                    (key.clone(), newer(&base[key], &running[key], &saved[key]).clone())
                };
                Json::Object(
                    keys_of([running, saved])
                        .map(value)
                        .filter(|(_, value)| !value.is_null())
                        .collect(),
                )
            } else {
                newer(base, running, saved).clone()
            };
            if merged != *saved {
                tables(&mut document, section)?.remove(name);
                if let Json::Object(settings) = merged {
                    set(create(&mut document, section, name)?, &settings)?;
                }
            }
        }
    }
    Ok(document.to_string())
}

fn newer<'a>(base: &Json, running: &'a Json, saved: &'a Json) -> &'a Json {
    if saved == base { running } else { saved }
}

fn keys_of(tables: [&Json; 2]) -> impl Iterator<Item = &String> {
    let keys = tables.into_iter().filter_map(Json::as_object).flat_map(Map::keys);
    keys.collect::<std::collections::BTreeSet<_>>().into_iter()
}

fn parse(text: &str) -> Result<DocumentMut, String> {
    text.parse().map_err(|error: toml_edit::TomlError| error.message().to_owned())
}

fn apply_one(
    document: &mut DocumentMut,
    change: &Change,
    vocabulary: &Vocabulary,
) -> Result<(), String> {
    let Change { action, section, name, settings, .. } = change;
    if *section == Section::Top {
        return set(document.as_table_mut(), settings);
    }
    let (what, tables) = (section.key(), tables(document, *section)?);
    match (action, tables.contains_key(name)) {
        (Action::Add, true) => {
            return Err(format!(
                "the {what} `{name}` exists already: change it, or use another name"
            ));
        }
        (Action::Add, false) | (_, true) => {}
        (_, false) => {
            return Err(format!(
                "there is no {what} `{name}`; {}",
                suggest(name, tables.iter().map(|table| table.0))
            ));
        }
    }
    if !matches!(action, Action::Add | Action::Set) && !settings.is_empty() {
        return Err("only `add` and `set` take settings".to_owned());
    }
    let existing = tables.get_mut(name).and_then(Item::as_table_like_mut);
    match (action, existing) {
        (Action::Remove, _) => drop(tables.remove(name)),
        (Action::Pause | Action::Resume, _) if *section == Section::Memory => {
            return Err(format!("`{name}` is a memory: only agents can be paused"));
        }
        (Action::Pause, Some(table)) => drop(table.insert("paused", toml_edit::value(true))),
        (Action::Resume, Some(table)) => drop(table.remove("paused")),
        (_, Some(table)) => set(table, settings)?,
        (_, None) => {
            let mut settings = settings.clone();
            if *section == Section::Agent {
                complete_agent(document, change, &mut settings, vocabulary);
            }
            set(create(document, *section, name)?, &settings)?;
        }
    }
    Ok(())
}

/// Fills in a new agent's kind and edges, where they are left out.
fn complete_agent(
    document: &DocumentMut,
    Change { name, gated, .. }: &Change,
    settings: &mut Map<String, Json>,
    vocabulary: &Vocabulary,
) {
    let kind = settings.entry("kind").or_insert(name.as_str().into()).clone();
    let Some(kind) = vocabulary.kinds.iter().find(|known| kind == known.name) else { return };
    if ["reads", "writes", "fills"].iter().any(|key| settings.contains_key(*key)) {
        return;
    }
    let Some(memories) = document.get("memory").and_then(Item::as_table_like) else { return };
    // A bounder uses all that it can be connected to; the others have one main input and output.
    let most = if kind.role == Role::Bounder { usize::MAX } else { 1 };
    for (key, contents) in [("reads", &kind.reads), ("writes", &kind.writes)] {
        let first_for = |&holds: &&str| {
            let fits = |memory: &Item| memory.get("holds").and_then(Item::as_str) == Some(holds);
            let fitting = memories.iter().filter(|(_, memory)| fits(memory)).map(|(name, _)| name);
            fitting.min_by_key(|name| gated.iter().any(|gated| gated == name))
        };
        settings.insert(key.to_owned(), contents.iter().take(most).filter_map(first_for).collect());
    }
}

fn tables(document: &mut DocumentMut, section: Section) -> Result<&mut dyn TableLike, String> {
    let mut empty = Table::new();
    empty.set_implicit(true);
    let tables = document.entry(section.key()).or_insert(Item::Table(empty));
    tables.as_table_like_mut().ok_or_else(|| format!("`{}` must be a table", section.key()))
}

fn create<'a>(
    document: &'a mut DocumentMut,
    section: Section,
    name: &str,
) -> Result<&'a mut dyn TableLike, String> {
    let is_inline = document.get(section.key()).is_some_and(Item::is_inline_table);
    let empty = if is_inline { toml_edit::value(InlineTable::new()) } else { toml_edit::table() };
    let table = tables(document, section)?.entry(name).or_insert(empty);
    table.as_table_like_mut().ok_or_else(|| format!("`{name}` must be a table"))
}

fn set(table: &mut dyn TableLike, settings: &Map<String, Json>) -> Result<(), String> {
    for (key, value) in settings {
        // A setting overrules the keys that would contradict it.
        for (overrules, other) in [("capacity", "larger"), ("writes", "fills"), ("fills", "writes")]
        {
            if key == overrules && !value.is_null() && !settings.contains_key(other) {
                table.remove(other);
            }
        }
        match key.split_once('.') {
            None => put(table, key, value)?,
            Some((outer, inner)) => {
                let item = table.entry(outer).or_insert(toml_edit::value(InlineTable::new()));
                // `policy = "d4"` is short for a table.
                if let Some(kind) = item.as_str() {
                    *item = toml_edit::value(InlineTable::from_iter([("kind", kind)]));
                }
                put(
                    item.as_table_like_mut().ok_or_else(|| format!("`{outer}` has no keys"))?,
                    inner,
                    value,
                )?;
            }
        }
    }
    Ok(())
}

fn put(table: &mut dyn TableLike, key: &str, value: &Json) -> Result<(), String> {
    table.remove(key);
    if !value.is_null() {
        let value = value
            .serialize(ValueSerializer::new())
            .map_err(|_| format!("`{key}` cannot hold a null, or a number beyond 64 bits"))?;
        table.insert(key, Item::Value(value));
    }
    Ok(())
}
