//! A team's data flow as Mermaid or DOT. Nodes have made-up ids, so users' names are only ever labels.

use ateam_agents::Role;

use crate::config::{AgentSpec, Copies, Graph, MemorySpec, Profile};

/// A node's lines of text, and whether a gate leaves it out.
type Label = (Vec<String>, bool);

#[derive(Clone, Copy)]
enum Edge {
    Flow,
    Fills,
    Destroys,
}

/// Each edge, after the nodes that it leads from and to.
fn edges(graph: &Graph) -> Vec<(String, String, Edge)> {
    let memory = |name: &String| {
        format!(
            "m{}",
            graph.memories.iter().position(|memory| memory.name == *name).unwrap_or_default()
        )
    };
    let mut edges = Vec::new();
    for (index, agent) in graph.agents.iter().enumerate() {
        let node = format!("a{index}");
        edges.extend(agent.reads.iter().map(|name| match agent.role {
            Role::Destroyer => (node.clone(), memory(name), Edge::Destroys),
            _ => (memory(name), node.clone(), Edge::Flow),
        }));
        let output = if agent.fills { Edge::Fills } else { Edge::Flow };
        edges.extend(agent.writes.iter().map(|name| (node.clone(), memory(name), output)));
    }
    edges
}

fn memory_label(memory: &MemorySpec, graph: &Graph, instance: Option<&Profile>) -> Label {
    let order = memory.policy.as_ref().map_or("FIFO", |policy| policy.kind);
    let mut lines =
        vec![memory.name.clone(), format!("{} {}, {order}", memory.capacity, memory.holds)];
    let is_gated = instance.is_some_and(|profile| graph.is_gated(&memory.name, profile));
    lines.extend(is_gated.then(|| "gated".to_owned()));
    (lines, is_gated)
}

/// Without an instance, any gate is named. With one, only a gate that leaves the agent out.
fn agent_label(agent: &AgentSpec, instance: Option<&Profile>) -> Label {
    let copies = match agent.copies {
        Copies::Count(1) => None,
        Copies::Count(count) => Some(format!("× {count}")),
        Copies::Threads => Some("× threads".to_owned()),
    };
    let kind = (agent.kind != agent.name).then(|| agent.kind.to_owned());
    let is_gated = instance.is_some_and(|profile| !agent.gate.admits(profile));
    let has_gate = instance.is_none() && agent.gate.keys().next().is_some();
    let gate = (is_gated || has_gate).then(|| format!("gated, {}", agent.gate));
    ([Some(agent.name.clone()), kind, copies, gate].into_iter().flatten().collect(), is_gated)
}

pub(crate) fn mermaid(graph: &Graph, instance: Option<&Profile>) -> String {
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
    let look = |is_gated| if is_gated { ":::gated" } else { "" };
    for (index, memory) in graph.memories.iter().enumerate() {
        let (lines, is_gated) = memory_label(memory, graph, instance);
        text += &format!("    m{index}[(\"{}\")]{}\n", label(lines), look(is_gated));
    }
    for (index, agent) in graph.agents.iter().enumerate() {
        let (lines, is_gated) = agent_label(agent, instance);
        text += &format!("    a{index}([\"{}\"]){}\n", label(lines), look(is_gated));
    }
    for (from, to, edge) in edges(graph) {
        let arrow = match edge {
            Edge::Flow => "-->",
            Edge::Fills => "-. fills .->",
            Edge::Destroys => "-. destroys .-x",
        };
        text += &format!("    {from} {arrow} {to}\n");
    }
    if instance.is_some() {
        text += "    classDef gated fill:none,color:#888,stroke:#888,stroke-dasharray:4 3\n";
    }
    text
}

pub(crate) fn dot(graph: &Graph, instance: Option<&Profile>) -> String {
    let escape =
        |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let label = |(lines, is_gated): Label| {
        let look = if is_gated { ", style=dashed, color=gray50, fontcolor=gray50" } else { "" };
        format!("label=\"{}\"{look}", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
    };
    let mut text = "digraph team {\n    rankdir=LR;\n".to_owned();
    for (index, memory) in graph.memories.iter().enumerate() {
        text += &format!(
            "    m{index} [shape=cylinder, {}];\n",
            label(memory_label(memory, graph, instance))
        );
    }
    for (index, agent) in graph.agents.iter().enumerate() {
        text += &format!("    a{index} [{}];\n", label(agent_label(agent, instance)));
    }
    for (from, to, edge) in edges(graph) {
        let look = match edge {
            Edge::Flow => "",
            Edge::Fills => " [style=dashed, label=fills]",
            Edge::Destroys => " [style=dashed, arrowhead=tee, label=destroys]",
        };
        text += &format!("    {from} -> {to}{look};\n");
    }
    text + "}\n"
}
