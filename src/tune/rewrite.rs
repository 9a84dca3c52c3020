//! A candidate as the text of a team file. Every comment stays, also beside a value that changes.

use std::path::Path;

use serde::Serialize;
use serde_json::Value as Json;
use toml_edit::ser::ValueSerializer;
use toml_edit::{DocumentMut, InlineTable, Item, Value};

use super::space::{Dimension, Owner, Settings};

/// The starting team's text with these settings, or why one has no place in it.
pub(super) fn with_settings(
    text: &str,
    dimensions: &[Dimension],
    settings: &Settings,
) -> Result<String, String> {
    let mut document = parse(text)?;
    for dimension in dimensions {
        let Some(value) = settings.get(&dimension.name) else { continue };
        set(document.as_item_mut(), dimension, value)
            .ok_or_else(|| format!("the file has no place for `{}` = {value}", dimension.name))?;
    }
    Ok(document.to_string())
}

fn set(top: &mut Item, dimension: &Dimension, value: &Json) -> Option<()> {
    let table = match &dimension.owner {
        Owner::Team => top,
        Owner::Memory(name) => top.get_mut("memory")?.get_mut(name)?,
        Owner::Agent(name) => top.get_mut("agent")?.get_mut(name)?,
    };
    let mut keys: Vec<_> = dimension.key.split('.').collect();
    match (&keys[..], &dimension.condition) {
        // Another policy has other parameters.
        (["policy"], _)
            if let Some(policy) = table.get_mut("policy").and_then(Item::as_table_like_mut) =>
        {
            let old: Vec<_> = policy.iter().map(|(key, _)| key.to_owned()).collect();
            old.iter().filter(|key| *key != "kind").for_each(|key| drop(policy.remove(key)));
            keys.push("kind");
        }
        // A policy's bare name has no room for a parameter.
        (["policy", _], Some(condition))
            if !table.get("policy").is_some_and(Item::is_table_like) =>
        {
            let kind = condition.values.first()?.as_str()?;
            put(table, &["policy"], InlineTable::from_iter([("kind", kind)]).into())?;
        }
        _ => {}
    }
    put(table, &keys, value.serialize(ValueSerializer::new()).ok()?)
}

/// Sets the value at the end of these keys. A number among them counts in a list, from 1.
fn put(item: &mut Item, keys: &[&str], mut value: Value) -> Option<()> {
    let Some((key, rest)) = keys.split_first() else {
        item.as_value().inspect(|old| *value.decor_mut() = old.decor().clone());
        *item = Item::Value(value);
        return Some(());
    };
    let inner = if item.is_array() || item.is_array_of_tables() {
        item.get_mut(key.parse::<usize>().ok()?.checked_sub(1)?)?
    } else {
        item.get_mut(key)?
    };
    put(inner, rest, value)?;
    // Spaces that stood before the closing brace would now stand before a comma.
    if let Some(table) = item.as_inline_table_mut()
        && !table.to_string().trim().contains('\n')
    {
        table.fmt();
    }
    Some(())
}

/// The text for a file in another folder. `instance` is the path that the file names, and `programs`
/// is the folder that its programs ran in. The words of a command that name a file there are paths.
pub(super) fn moved(
    text: &str,
    instance: Option<&Path>,
    programs: Option<&Path>,
    folder: &Path,
) -> String {
    let Ok(mut document) = parse(text) else { return text.to_owned() };
    let redirect = |word: &mut Value, target: &Path| {
        let Some(given) = word.as_str().map(Path::new).filter(|path| path.is_relative()) else {
            return;
        };
        if let Some(path) =
            way_to(target, folder).filter(|_| real(&folder.join(given)) != real(target))
        {
            let decor = word.decor().clone();
            *word = path.into();
            *word.decor_mut() = decor;
        }
    };
    if let Some((word, target)) =
        document.get_mut("instance").and_then(Item::as_value_mut).zip(instance)
    {
        redirect(word, target);
    }
    if let Some((agents, old)) =
        document.get_mut("agent").and_then(Item::as_table_like_mut).zip(programs)
    {
        let commands = agents
            .iter_mut()
            .filter_map(|(_, agent)| agent.as_table_like_mut()?.get_mut("command")?.as_array_mut());
        for (place, word) in commands.flat_map(|command| command.iter_mut().enumerate()) {
            // A program's bare name is looked up on the PATH.
            let path =
                word.as_str().filter(|path| !path.is_empty() && (place > 0 || path.contains('/')));
            if let Some(target) = path.map(|path| old.join(path)).filter(|target| target.exists()) {
                redirect(word, &target);
            }
        }
    }
    document.to_string()
}

/// The path without links among its folders. Its last part may be one, as the Python of an environment is.
fn real(path: &Path) -> Option<std::path::PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let within = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    within().or_else(|| path.canonicalize().ok()).or(Some(path))
}

/// A path from this folder. It has a `/`, so that no program is looked up on the PATH instead.
fn way_to(target: &Path, folder: &Path) -> Option<String> {
    let target = real(target)?;
    let path = pathdiff::diff_paths(&target, folder.canonicalize().ok()?).unwrap_or(target);
    let path = if path.components().count() > 1 { path } else { Path::new(".").join(path) };
    path.into_os_string().into_string().ok()
}

fn parse(text: &str) -> Result<DocumentMut, String> {
    text.parse().map_err(|error: toml_edit::TomlError| error.message().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tune::space::{Condition, Domain};

    /// A memory's table after these changes.
    fn changed(table: &str, changes: &[(&str, Json)]) -> String {
        let dimension = |(key, _): &(&str, Json)| Dimension {
            name: (*key).to_owned(),
            owner: Owner::Memory("m".to_owned()),
            key: (*key).to_owned(),
            domain: Domain::Choice(Vec::new()),
            start: Json::Null,
            condition: Some(Condition {
                name: String::new(),
                start: Json::Null,
                values: vec!["diverse".into()],
            }),
        };
        let dimensions: Vec<_> = changes.iter().map(dimension).collect();
        let settings =
            changes.iter().map(|(key, value)| ((*key).to_owned(), value.clone())).collect();
        let text =
            with_settings(&format!("[memory.m]\n{table}\n"), &dimensions, &settings).unwrap();
        text["[memory.m]\n".len()..].trim_end().to_owned()
    }

    #[test]
    fn a_policy_changes_in_each_of_its_forms() {
        let changes = [("policy", "diverse".into()), ("policy.spread", 0.5.into())];
        let table = r#"policy = { kind = "diverse", spread = 0.5 }"#;
        for (old, new) in [
            ("", table),
            ("policy = 'd1' # Why.", &format!("{table} # Why.")),
            ("# Why.\npolicy = { kind = 'd4', tolerance = 1 }", &format!("# Why.\n{table}")),
            (
                "policy.kind = 'd4' # Why.\npolicy.tolerance = 1",
                "policy.kind = \"diverse\" # Why.\npolicy.spread = 0.5",
            ),
        ] {
            assert_eq!(changed(old, &changes), new);
        }
        assert_eq!(changed("policy = 'd1'", &changes[..1]), r#"policy = "diverse""#);
    }

    #[test]
    fn one_capacity_changes_and_the_others_stay() {
        let list = "capacity = 1\nlarger = [\n  { jobs = 5, capacity = 2 }, # Why.\n  { jobs = 9, capacity = 3 },\n]";
        let tables = "capacity = 1\n[[memory.m.larger]]\njobs = 5\ncapacity = 2 # Why.";
        for old in [list, tables] {
            let changes = [("capacity", 7.into()), ("larger.1.capacity", 8.into())];
            assert_eq!(changed(old, &changes), old.replace("= 1", "= 7").replace("= 2", "= 8"));
        }
    }
}
