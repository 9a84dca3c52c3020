//! The part of the space that the user asks for, with `--param` and `--fix`.

use serde_json::Value;

use super::space::{Dimension, Domain, Owner, Range, Space, number};
use crate::record::error::suggest;

/// The space with only the keys that `params` name, unless it is empty, and without those that `fixed`
/// name. `file` is the team file's content.
pub(super) fn select(
    mut space: Space,
    params: &[String],
    fixed: &[String],
    file: &Value,
) -> Result<Space, String> {
    let mut named = Vec::new();
    for param in params {
        let (pattern, values) =
            param.split_once('=').map_or((param.trim(), None), |(pattern, values)| {
                (pattern.trim(), Some(values.trim()))
            });
        let Some(values) = values else {
            named.extend(names_in(&space, pattern)?);
            continue;
        };
        if !space.dimensions.iter().any(|one| matches(pattern, &one.name)) {
            add(&mut space, pattern, file)?;
        }
        for dimension in space.dimensions.iter_mut().filter(|one| matches(pattern, &one.name)) {
            dimension.domain = domain(values, &dimension.domain)
                .map_err(|fault| format!("in `{param}`, {fault}"))?;
            named.push(dimension.name.clone());
        }
    }
    let fixed = fixed
        .iter()
        .map(|pattern| names_in(&space, pattern))
        .collect::<Result<Vec<_>, _>>()?
        .concat();
    space.dimensions.retain(|one| {
        (params.is_empty() || named.contains(&one.name)) && !fixed.contains(&one.name)
    });

    let all = space.dimensions.clone();
    space.dimensions.retain(|dimension| {
        dimension.condition.as_ref().is_none_or(|condition| {
            let other = all.iter().find(|other| other.name == condition.name);
            let is_possible = |value: &Value| {
                *value == condition.start || other.is_some_and(|other| other.allows(value))
            };
            condition.values.iter().any(is_possible)
        })
    });
    Ok(space)
}

fn matches(pattern: &str, name: &str) -> bool {
    pattern == name || glob::Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(name))
}

/// The keys that match a pattern, and those inside a table that does.
fn names_in(space: &Space, pattern: &str) -> Result<Vec<String>, String> {
    let names = || space.dimensions.iter().map(|one| one.name.as_str());
    let is_named = |name: &&str| {
        matches(pattern, name)
            || name.match_indices('.').any(|(dot, _)| matches(pattern, &name[..dot]))
    };
    let found: Vec<_> = names().filter(is_named).map(str::to_owned).collect();
    if found.is_empty() { Err(unknown(space, pattern)) } else { Ok(found) }
}

fn unknown(space: &Space, pattern: &str) -> String {
    let names = || space.dimensions.iter().map(|one| one.name.as_str());
    // Such as the case of `larger` that holds, for a plain `capacity`.
    let ends = |name: &str| {
        [name.split('.').next(), name.rsplit('.').next()].map(|end| end.map(str::to_owned))
    };
    let akin = names().find(|name| ends(name) == ends(pattern));
    let mend = akin.map_or_else(|| suggest(pattern, names()), |name| suggest(pattern, [name]));
    let mend = mend.split(", of: ").next().unwrap_or_default();
    format!("`{pattern}` is none of the keys that apply to these runs, which --list shows; {mend}")
}

/// Adds a key that is not tuned unless asked for, such as an agent's `reads` or one of a program's `params`.
fn add(space: &mut Space, name: &str, file: &Value) -> Result<(), String> {
    let key_in = |(place, sibling): (usize, &Dimension)| {
        let key = name.strip_prefix(sibling.name.strip_suffix(&sibling.key)?)?;
        let table = match &sibling.owner {
            Owner::Team => return None,
            Owner::Memory(memory) => &file["memory"][memory],
            Owner::Agent(agent) => &file["agent"][agent],
        };
        Some((place, key, key.split('.').fold(table, |table, key| &table[key])))
    };
    let found = space.dimensions.iter().enumerate().rev().find_map(key_in);
    let (place, key, start) = found.ok_or_else(|| unknown(space, name))?;
    // The space has all of these that take effect. Another capacity would be overruled by `larger`.
    if key == "capacity" || key.starts_with("larger.") || key.starts_with("policy.") {
        return Err(unknown(space, name));
    }
    let last = &space.dimensions[place];
    let dimension = Dimension {
        name: name.to_owned(),
        owner: last.owner.clone(),
        key: key.to_owned(),
        domain: Domain::Choice(Vec::new()),
        start: normalised(start.clone()),
        condition: last.condition.clone().filter(|_| matches!(last.owner, Owner::Agent(_))),
    };
    space.dimensions.insert(place + 1, dimension);
    Ok(())
}

/// Reads `LOW..HIGH`, or a list with commas, in which text needs no quotes.
fn domain(text: &str, usual: &Domain) -> Result<Domain, String> {
    let ends = text.split_once("..").map(|(low, high)| [low.trim(), high.trim()]);
    if let Some(ends) = ends.filter(|ends| ends.iter().any(|end| end.parse::<f64>().is_ok())) {
        let [low, high] = ends.map(|end| end.parse().unwrap_or(f64::NAN));
        let whole = match usual {
            Domain::Range(range) => range.whole,
            Domain::Choice(_) => ends.iter().all(|end| end.parse::<i64>().is_ok()),
        };
        // Closer or larger ends leave no digits to draw.
        let size = low.abs().max(high.abs());
        if !(high - low > 1e-9 * size && (1e-15..1e15).contains(&size)) {
            return Err("a range is two numbers with the lower first, such as 2..20".to_owned());
        }
        return Ok(Domain::Range(Range { low, high, whole }));
    }
    let read = |text: &str| {
        toml::from_str::<Value>(&format!("value = {text}"))
            .ok()
            .map(|mut table| table["value"].take())
    };
    let words = text.split(',').map(str::trim).filter(|word| !word.is_empty());
    let values = match read(&format!("[{text}]")) {
        Some(Value::Array(values)) => values,
        _ => words.map(|word| read(word).unwrap_or(word.into())).collect(),
    };
    if values.is_empty() {
        return Err("give a range such as 2..20, or a list such as 2,5,10".to_owned());
    }
    Ok(Domain::Choice(values.into_iter().map(normalised).collect()))
}

fn normalised(value: Value) -> Value {
    value.as_f64().filter(|_| value.is_f64()).map_or(value, number)
}
