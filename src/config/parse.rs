//! Validates a team file against a vocabulary.

use std::path::Path;
use std::sync::Arc;

use ateam_agents::{COMPLETE, KindInfo, PARTIAL, Param, Params, Role, Size};

use super::program::{self, Program};
use super::table::{Field, Table};
use super::{
    AgentSpec, Copies, Gate, Graph, MemorySpec, Paused, PolicySpec, Shares, StopRules, Vocabulary,
};
use crate::InputError;

type Result<T> = std::result::Result<T, InputError>;

const MAX_CAPACITY: usize = 1_000_000;
const MAX_COPIES: usize = 1000;
const MAX_AGENTS: usize = 10_000;
const MAX_NAME: usize = 100;
const DEFAULT_CAPACITY: usize = 50;
const DEFAULT_POLICY: &str = "d4";

const AGENT_KEYS: [&str; 13] = [
    "kind",
    "reads",
    "writes",
    "fills",
    "share",
    "copies",
    "paused",
    "joins",
    "leaves",
    "if_at_least",
    "if_below",
    "if_is",
    "unless_is",
];
const SIZE_KEYS: [&str; 3] = ["jobs", "machines", "operations"];

/// `folder` is where its programs run.
pub(super) fn graph(top: &Table<'_>, vocabulary: &Vocabulary, folder: &Path) -> Result<Graph> {
    let stop = top.read("stop", |field| stop(&field.table()?))?.unwrap_or_default();
    let ways = [("fixed", Shares::Fixed), ("adaptive", Shares::Adaptive)];
    let shares =
        top.read("shares", |field| Ok(field.one_of("way to share", &ways, |way| way.0)?.1))?;
    let mut graph = Graph { stop, shares: shares.unwrap_or_default(), ..Graph::default() };
    for table in named_tables(top, "memory")? {
        graph.memories.push(memory(&table, vocabulary)?);
    }
    let mut total = 0;
    for table in named_tables(top, "agent")? {
        let agent = agent(&table, &graph.memories, vocabulary, folder)?;
        total += agent.copy_names(1).count();
        if total > MAX_AGENTS {
            return Err(
                table.error(format!("a team has at most {MAX_AGENTS} agents: lower some `copies`"))
            );
        }
        graph.agents.push(agent);
    }
    Ok(graph)
}

fn named_tables<'a>(top: &Table<'a>, section: &str) -> Result<Vec<Table<'a>>> {
    let Some(field) = top.get(section) else { return Ok(Vec::new()) };
    let unnamed = |field: &Field<'_>| {
        field.error(format!("each {section} is a table with a name: write [{section}.NAME]"))
    };
    let named = |field: Field<'a>| {
        // `#` marks a copy, and `/` is kept for agents of other machines.
        let reserved = |c: char| c.is_control() || c == '#' || c == '/';
        if field.key.is_empty()
            || field.key.chars().count() > MAX_NAME
            || field.key.contains(reserved)
        {
            let rule =
                format!("1 to {MAX_NAME} characters, without `#`, `/` or control characters");
            return Err(field.error(format!("`{}` cannot be a name: use {rule}", field.key)));
        }
        field.table().map_err(|_| unnamed(&field))
    };
    field.table().map_err(|_| unnamed(&field))?.fields().map(named).collect()
}

fn stop(table: &Table<'_>) -> Result<StopRules> {
    table.allow(&["time", "steps", "stall", "target"])?;
    Ok(StopRules {
        time: table.read("time", Field::duration)?,
        steps: table
            .read("steps", |field| field.count(1..=usize::MAX / 2))?
            .map(|steps| steps as u64),
        stall: table.read("stall", Field::duration)?,
        target: table.read("target", Field::integer)?,
    })
}

fn memory(table: &Table<'_>, vocabulary: &Vocabulary) -> Result<MemorySpec> {
    table.allow(&[
        "holds",
        "capacity",
        "larger",
        "policy",
        "wait_until_full",
        "drop_oldest",
        "private",
    ])?;
    let mut contents = vec![COMPLETE, PARTIAL];
    for &holds in vocabulary.kinds.iter().flat_map(|kind| kind.reads.iter().chain(&kind.writes)) {
        if !contents.contains(&holds) {
            contents.push(holds);
        }
    }
    let holds = table.require("holds", "add `holds = \"complete\"` or `holds = \"partial\"`")?;
    let holds = *holds.one_of("content", &contents, |holds| holds)?;

    let policy = if holds == COMPLETE {
        if let Some(field) = table.get("drop_oldest") {
            return Err(
                field.error("a complete memory has a `policy`: remove `drop_oldest`".to_owned())
            );
        }
        let default = PolicySpec { kind: DEFAULT_POLICY, params: Params::default() };
        Some(table.read("policy", |field| policy(field, vocabulary))?.unwrap_or(default))
    } else if let Some(field) = table.get("policy").or(table.get("wait_until_full")) {
        let key = field.key;
        return Err(
            field.error(format!("a `{holds}` memory is first in, first out: remove `{key}`"))
        );
    } else {
        None
    };

    let capacity = |field: &Field<'_>| field.count(1..=MAX_CAPACITY);
    let case = |case: &Table<'_>| {
        Ok((
            Gate {
                if_at_least: Some(size(case, &["capacity", "time", "if_is", "unless_is"])?),
                ..gate(case, vocabulary)?
            },
            case.read("time", Field::duration)?.unwrap_or_default(),
            capacity(&case.require("capacity", "give one for this size")?)?,
        ))
    };
    Ok(MemorySpec {
        name: table.name.to_owned(),
        holds,
        capacity: table.read("capacity", capacity)?.unwrap_or(DEFAULT_CAPACITY),
        larger: table
            .read("larger", |field| field.tables()?.iter().map(case).collect())?
            .unwrap_or_default(),
        policy,
        drop_oldest: table.read("drop_oldest", Field::flag)?.unwrap_or(false),
        private: table.read("private", Field::flag)?.unwrap_or(false),
        wait_until_full: table.read("wait_until_full", Field::flag)?.unwrap_or(false),
    })
}

fn policy(field: &Field<'_>, vocabulary: &Vocabulary) -> Result<PolicySpec> {
    let find =
        |field: &Field<'_>| field.one_of("policy", &vocabulary.policies, |policy| policy.name);
    if field.as_text().is_some() {
        return Ok(PolicySpec { kind: find(field)?.name, params: Params::default() });
    }
    let table = field
        .table()
        .map_err(|_| field.must_be("a name such as \"d4\", or { kind = \"d4\", … }"))?;
    if table.get("kind").is_none() {
        let declared = vocabulary.policies.iter().flat_map(|policy| &policy.params);
        table.allow(&keys(&["kind"], declared))?;
    }
    let kind = find(&table.require("kind", "name the policy, as `kind = \"d4\"`")?)?;
    Ok(PolicySpec { kind: kind.name, params: params(&table, &["kind"], &kind.params)? })
}

fn agent(
    table: &Table<'_>,
    memories: &[MemorySpec],
    vocabulary: &Vocabulary,
    folder: &Path,
) -> Result<AgentSpec> {
    let program_keys = [&AGENT_KEYS[..], &program::KEYS].concat();
    if table.get("kind").is_none() {
        // It may be there, misspelt.
        table.allow(&keys(&program_keys, vocabulary.kinds.iter().flat_map(|kind| &kind.params)))?;
    }
    let kind = table.require("kind", "name one of those that `ateam agents` lists")?;
    let (name, problem) = (kind.text()?, vocabulary.problem);
    let foreign = |owner| {
        kind.error(format!(
            "`{name}` is an agent of `{owner}`, not of `{problem}`: see `ateam agents --problem {problem}`"
        ))
    };
    let kind = kind.one_of("agent kind", &vocabulary.kinds, |kind| kind.name);
    let kind = kind.map_err(|unknown| (vocabulary.owner_of)(name).map_or(unknown, foreign))?;
    let is_program = vocabulary.is_program(name);
    let params = params(table, if is_program { &program_keys } else { &AGENT_KEYS }, &kind.params)?;
    let program = is_program.then(|| Program::read(table, folder)).transpose()?.map(Arc::new);
    let (reads, writes) = wiring(table, kind, is_program, memories)?;

    let share = |field: &Field<'_>| {
        let share = field.get().filter(|share| (0.001..=1000.0).contains(share));
        share.ok_or_else(|| field.must_be("a number from 0.001 to 1000"))
    };
    let copies = |field: &Field<'_>| match field.as_text() {
        Some("threads") => Ok(Copies::Threads),
        _ => field.count(1..=MAX_COPIES).map(Copies::Count).map_err(|_| {
            field.must_be(&format!("\"threads\", or a whole number from 1 to {MAX_COPIES}"))
        }),
    };
    let joins = table.read("joins", Field::duration)?.unwrap_or_default();
    let leaves = |field: &Field<'_>| match field.duration()? {
        leaves if leaves > joins => Ok(leaves),
        _ => Err(field.must_be("later than `joins`")),
    };
    Ok(AgentSpec {
        name: table.name.to_owned(),
        kind: kind.name,
        role: kind.role,
        params,
        program,
        reads,
        writes,
        fills: table.get("fills").is_some(),
        share: table.read("share", share)?.unwrap_or(1.0),
        paused: table.read("paused", paused)?.unwrap_or(Paused::Copies(Vec::new())),
        copies: table.read("copies", copies)?.unwrap_or(Copies::Count(1)),
        joins,
        leaves: table.read("leaves", leaves)?,
        gate: gate(table, vocabulary)?,
    })
}

fn paused(field: &Field<'_>) -> Result<Paused> {
    match (field.get(), field.get::<Vec<usize>>()) {
        (Some(true), _) => Ok(Paused::All),
        (Some(false), _) => Ok(Paused::Copies(Vec::new())),
        (_, Some(copies)) if !copies.contains(&0) => Ok(Paused::Copies(copies)),
        _ => Err(field.must_be("true or false, or a list of copies such as [2]")),
    }
}

/// The memories that an agent reads, and those that it writes or fills.
fn wiring(
    table: &Table<'_>,
    kind: &KindInfo,
    is_program: bool,
    memories: &[MemorySpec],
) -> Result<(Vec<String>, Vec<String>)> {
    let edges = |key: &str, allowed: &[&str]| -> Result<Vec<String>> {
        let Some(field) = table.get(key) else { return Ok(Vec::new()) };
        let mut names = Vec::new();
        for name in field.names()? {
            if allowed.is_empty() {
                return Err(field.error(format!("`{}` {key} nothing: remove `{key}`", kind.name)));
            }
            if memories.is_empty() {
                return Err(
                    field.error(format!("unknown memory `{name}`: declare it as [memory.{name}]"))
                );
            }
            let memory = field.find(&name, "memory", memories, |memory| &memory.name)?;
            if !allowed.contains(&memory.holds) {
                let fitting = memories.iter().find(|memory| allowed.contains(&memory.holds));
                return Err(field.error(format!(
                    "`{}` {key} only memories that hold {}, but `{name}` holds {}: {}",
                    kind.name,
                    allowed.join(" or "),
                    memory.holds,
                    fitting.map_or("declare such a memory".to_owned(), |memory| format!(
                        "use `{}`",
                        memory.name
                    )),
                )));
            }
            if !names.contains(&memory.name) {
                names.push(memory.name.clone());
            }
        }
        Ok(names)
    };
    let missing = |key: &str, holds: &[&str]| {
        let (name, holds) = (table.name, holds.join(" or "));
        table.error(format!(
            "the agent `{name}` {key} nothing: add `{key}` with a memory that holds {holds}"
        ))
    };

    let reads = edges("reads", &kind.reads)?;
    if reads.is_empty() && kind.needs_input {
        return Err(missing("reads", &kind.reads));
    }
    let writes = match (table.get("fills"), table.get("writes")) {
        (Some(fills), Some(_)) => {
            return Err(fills.error("an agent has `fills` or `writes`: remove one".into()));
        }
        (Some(_), None) => edges("fills", &kind.writes)?,
        (None, _) => edges("writes", &kind.writes)?,
    };
    let is_read = |memory: &MemorySpec| memory.holds == COMPLETE && reads.contains(&memory.name);
    let may_destroy = kind.role == Role::Destroyer || (is_program && memories.iter().any(is_read));
    if writes.is_empty() && kind.role != Role::Bounder && !may_destroy {
        return Err(missing("writes", &kind.writes));
    }
    Ok((reads, writes))
}

fn keys<'a>(common: &[&'a str], declared: impl IntoIterator<Item = &'a Param>) -> Vec<&'a str> {
    common.iter().copied().chain(declared.into_iter().map(|param| param.name)).collect()
}

/// Reads the declared parameters, and refuses any key that is neither one of them nor common.
fn params(table: &Table<'_>, common: &[&str], declared: &[Param]) -> Result<Params> {
    table.allow(&keys(common, declared))?;
    let mut params = Params::default();
    for param in declared {
        let Some(field) = table.get(param.name) else { continue };
        if param.default.is_none() && field.as_text() == Some("auto") {
            continue;
        }
        let Some(value) = field.get().filter(|&value| param.allows(value)) else {
            let number = if param.whole { "a whole number" } else { "a number" };
            return Err(field.must_be(&format!("{number} from {} to {}", param.min, param.max)));
        };
        params = params.with(param.name, value);
    }
    Ok(params.or_defaults(declared))
}

fn gate(table: &Table<'_>, vocabulary: &Vocabulary) -> Result<Gate> {
    let classes = |field: &Field<'_>| {
        let class =
            |name: &String| field.find(name, "class", vocabulary.classes, |one| one).copied();
        field.names()?.iter().map(class).collect()
    };
    Ok(Gate {
        if_at_least: table.read("if_at_least", |field| size(&field.table()?, &[]))?,
        if_below: table.read("if_below", |field| size(&field.table()?, &[]))?,
        if_is: table.read("if_is", classes)?.unwrap_or_default(),
        unless_is: table.read("unless_is", classes)?.unwrap_or_default(),
    })
}

fn size(table: &Table<'_>, other_keys: &[&str]) -> Result<Size> {
    table.allow(&[&SIZE_KEYS, other_keys].concat())?;
    let [jobs, machines, operations] = SIZE_KEYS.map(|key| {
        table.read(key, |field| field.count(0..=u32::MAX as usize)).map(Option::unwrap_or_default)
    });
    Ok(Size::new(jobs?, machines?, operations?))
}
