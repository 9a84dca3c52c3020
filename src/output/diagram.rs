//! A team's data flow as Mermaid or DOT. Nodes have made-up ids, so users' names are only ever labels.

use crate::config::{AgentSpec, Copies, Graph, MemorySpec};

/// From, to, and whether the edge only fills.
fn edges(graph: &Graph) -> Vec<(String, String, bool)> {
    let memory = |name: &String| {
        format!(
            "m{}",
            graph.memories.iter().position(|memory| memory.name == *name).unwrap_or_default()
        )
    };
    let mut edges = Vec::new();
    for (index, agent) in graph.agents.iter().enumerate() {
        edges.extend(agent.reads.iter().map(|name| (memory(name), format!("a{index}"), false)));
        edges.extend(
            agent.writes.iter().map(|name| (format!("a{index}"), memory(name), agent.fills)),
        );
    }
    edges
}

fn memory_label(memory: &MemorySpec) -> Vec<String> {
    let order = memory.policy.as_ref().map_or("FIFO", |policy| policy.kind);
    vec![memory.name.clone(), format!("{} {}, {order}", memory.capacity, memory.holds)]
}

fn agent_label(agent: &AgentSpec) -> Vec<String> {
    let copies = match agent.copies {
        Copies::Count(1) => None,
        Copies::Count(count) => Some(format!("× {count}")),
        Copies::Threads => Some("× threads".to_owned()),
    };
    let kind = (agent.kind != agent.name).then(|| agent.kind.to_owned());
    [Some(agent.name.clone()), kind, copies].into_iter().flatten().collect()
}

pub(crate) fn mermaid(graph: &Graph) -> String {
    let escape = |c: char| match c {
        _ if c.is_alphanumeric() || " -_,.×".contains(c) => c.to_string(),
        _ => format!("#{};", u32::from(c)),
    };
    let label = |lines: Vec<String>| {
        lines
            .iter()
            .map(|line| line.chars().map(escape).collect::<String>())
            .collect::<Vec<_>>()
            .join("<br>")
    };
    let mut text = "flowchart LR\n".to_owned();
    for (index, memory) in graph.memories.iter().enumerate() {
        text += &format!("    m{index}[(\"{}\")]\n", label(memory_label(memory)));
    }
    for (index, agent) in graph.agents.iter().enumerate() {
        text += &format!("    a{index}([\"{}\"])\n", label(agent_label(agent)));
    }
    for (from, to, fills) in edges(graph) {
        text += &format!("    {from} {} {to}\n", if fills { "-. fills .->" } else { "-->" });
    }
    text
}

pub(crate) fn dot(graph: &Graph) -> String {
    let escape =
        |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let label = |lines: Vec<String>| lines.iter().map(escape).collect::<Vec<_>>().join("\\n");
    let mut text = "digraph team {\n    rankdir=LR;\n".to_owned();
    for (index, memory) in graph.memories.iter().enumerate() {
        text +=
            &format!("    m{index} [shape=cylinder, label=\"{}\"];\n", label(memory_label(memory)));
    }
    for (index, agent) in graph.agents.iter().enumerate() {
        text += &format!("    a{index} [label=\"{}\"];\n", label(agent_label(agent)));
    }
    for (from, to, fills) in edges(graph) {
        text += &format!(
            "    {from} -> {to}{};\n",
            if fills { " [style=dashed, label=fills]" } else { "" }
        );
    }
    text + "}\n"
}
