//! A result as text for a terminal.

use ateam_agents::shop::Measure;

use super::findings::Findings;
use crate::record::error::printable;
use crate::record::{
    AbsentAgent, AgentReport, AgentStatus, ClusterStatus, Legend, MemoryStatus, Report, Status,
    Unit,
};

/// The links of a lineage that the summary shows.
const LINKS_SHOWN: usize = 6;

/// The late jobs that it names.
const LATE_SHOWN: usize = 10;

/// The words for an optimal result. They never stand without its notes.
pub(super) fn proof(report: &Report) -> Option<&'static str> {
    report.optimal.then_some(if report.notes.is_empty() {
        "proven optimal"
    } else {
        "proven optimal, given the notes"
    })
}

/// When the plan ends, its bottleneck, and its late jobs.
pub(crate) fn findings(report: &Report, legend: &Legend) -> String {
    let findings = Findings::of(&report.schedule, legend);
    let (mut rows, late) = (findings.facts(legend), findings.late());
    rows.extend(late.iter().take(LATE_SHOWN).map(|&(index, job)| {
        let (by, due) = (legend.length(job.late()), legend.instant(job.due.unwrap_or_default()));
        let alone = if job.is_late_alone { "; late even alone" } else { "" };
        [format!("  {}", legend.job(index)), format!("by {by}, due {due}{alone}")]
    }));
    let more = late.len().saturating_sub(LATE_SHOWN);
    rows.extend(
        (more > 0).then(|| {
            ["  …".to_owned(), format!("{more} more, which .xlsx and .json results list")]
        }),
    );
    if rows.is_empty() { String::new() } else { format!("\n{}", table(&rows, 2)) }
}

/// The objective, the bound, the notes, and what each agent contributed. The [`findings`] come last,
/// where they stay in view.
pub(crate) fn summary(report: &Report, objective_name: &str, unit: Unit, findings: &str) -> String {
    let gap = match (proof(report), report.lower_bound) {
        (Some(proof), _) => format!(" ({proof})"),
        (None, 0) => String::new(),
        (None, bound) => {
            format!(" (gap {:.2}%)", 100.0 * (report.objective - bound) as f64 / bound as f64)
        }
    };
    let detail =
        report.stop_detail.as_ref().map(|detail| format!(": {detail}")).unwrap_or_default();
    let simulated = match (report.simulated, report.threads) {
        (false, _) => String::new(),
        (true, 1) => " on a simulated processor".to_owned(),
        (true, count) => format!(" on {count} simulated processors"),
    };
    let mut facts = vec![
        [
            objective_name.to_owned(),
            format!(
                "{} (found at {:.2} s)",
                unit.objective(report.objective),
                report.seconds_to_best
            ),
        ],
        ["lower bound".to_owned(), format!("{}{gap}", unit.objective(report.lower_bound))],
        [
            "stop".to_owned(),
            format!("{}, after {:.2} s{simulated}{detail}", report.stop.phrase(), report.seconds),
        ],
        ["seed".to_owned(), report.seed.to_string()],
        ["made by".to_owned(), lineage(report, unit)],
    ];
    let measure = |name: &'static str| {
        Some(format!("{name} {}", unit.measure(name, *report.measures.get(name)?)))
    };
    let measures: Vec<_> = Measure::ALL.iter().filter_map(|one| measure(one.name())).collect();
    if !measures.is_empty() {
        facts.insert(2, ["measures".to_owned(), measures.join(", ")]);
    }
    facts.extend(report.notes.iter().map(|note| ["note".to_owned(), note.clone()]));
    let mut text = format!("{}\n{}", table(&facts, 2), agent_table(&report.agents));
    for agent in &report.agents {
        if let Some(count) = agent.new_bound {
            text += &format!("new lower bounds by {}: {count}\n", printable(&agent.name));
        }
        if let Some(failure) = &agent.failure {
            text += &printable(&format!("{} failed and was dropped: {failure}", agent.name));
            text.push('\n');
        }
    }
    text + &cluster(report.cluster.as_ref()) + findings
}

fn cluster(cluster: Option<&ClusterStatus>) -> String {
    let Some(ClusterStatus {
        name,
        node,
        connected,
        nodes,
        sent,
        received,
        dropped,
        faults,
        agents,
        ..
    }) = cluster
    else {
        return String::new();
    };
    let company = match (connected, nodes.len()) {
        (false, _) => "cut off from the server".to_owned(),
        (true, 0) => "alone".to_owned(),
        (true, _) => format!("with {}", nodes.join(", ")),
    };
    let line = printable(&format!(
        "node {node} of {name}, {company}; messages: {sent} sent, {received} received, {dropped} dropped"
    ));
    let faults: String = faults.iter().map(|fault| printable(fault) + "\n").collect();
    format!(
        "\n{line}\n{faults}{}",
        if agents.is_empty() { String::new() } else { agent_table(agents) }
    )
}

fn lineage(report: &Report, unit: Unit) -> String {
    let skipped = report.lineage.len().saturating_sub(LINKS_SHOWN);
    let links = report.lineage[skipped..].iter().map(|link| match link.objective {
        Some(objective) => format!("{} {}", link.agent, unit.objective(objective)),
        None => link.agent.clone(),
    });
    let earlier = skipped as u64 + report.lineage_omitted;
    let earlier = (earlier > 0).then(|| format!("({earlier} earlier)"));
    earlier.into_iter().chain(links).collect::<Vec<_>>().join(" > ")
}

const CREDIT: [&str; 5] = ["cpu s", "written", "accepted", "improved", "new best"];

fn credit(agent: &AgentReport) -> impl Iterator<Item = String> {
    let counts = [agent.written, agent.accepted, agent.improved, agent.new_best];
    [format!("{:.2}", agent.cpu_seconds)].into_iter().chain(counts.map(|count| count.to_string()))
}

fn agent_table(agents: &[AgentReport]) -> String {
    let row = |agent: &AgentReport| {
        [agent.name.clone(), agent.kind.clone()].into_iter().chain(credit(agent)).collect()
    };
    titled_table(&[&["agent", "kind"][..], &CREDIT].concat(), agents.iter().map(row), 2)
}

/// A running team's best, agents and memories.
pub(crate) fn status(status: &Status, objective_name: &str, unit: Unit) -> String {
    let agent = |agent: &AgentStatus| {
        let AgentStatus { credit: report, state, share, reads, writes } = agent;
        let flow = format!("{} > {}", reads.join(","), writes.join(",")).trim_start().to_owned();
        let cells = [
            report.name.clone(),
            report.kind.clone(),
            state.name().to_owned(),
            flow,
            share.to_string(),
        ];
        cells.into_iter().chain(credit(report)).collect()
    };
    let absent = |AbsentAgent { name, kind, state, reason }: &AbsentAgent| {
        vec![name.clone(), kind.clone(), state.name().to_owned(), format!("({reason})")]
    };
    let memory = |memory: &MemoryStatus| {
        let policy = memory.policy.clone().unwrap_or("FIFO".to_owned());
        let cells = [
            memory.name.clone(),
            memory.holds.clone(),
            policy,
            format!(
                "{}{}/{}",
                if memory.gated { "gated, " } else { "" },
                memory.size,
                memory.capacity
            ),
        ];
        let population = memory.population.map(|of| {
            [
                unit.objective(of.best).to_string(),
                format!("{:.*}", usize::from(unit.objective) + 1, unit.mean(of.mean)),
                unit.objective(of.worst).to_string(),
                format!("{:.3}", of.diversity),
            ]
        });
        cells.into_iter().chain(population.into_iter().flatten()).collect()
    };
    let best = status.objective.map_or("no schedule yet".to_owned(), |best| {
        format!("{objective_name} {}", unit.objective(best))
    });
    format!(
        "{} at {:.1} s: {best}, lower bound {}\n\n{}\n{}{}",
        printable(&status.instance),
        status.seconds,
        unit.objective(status.lower_bound),
        titled_table(
            &[&["agent", "kind", "state", "flow", "share"][..], &CREDIT].concat(),
            status.agents.iter().map(agent).chain(status.absent.iter().map(absent)),
            4
        ),
        titled_table(
            &["memory", "holds", "policy", "size", "best", "mean", "worst", "diversity"],
            status.memories.iter().map(memory),
            3
        ),
        cluster(status.cluster.as_ref()),
    )
}

pub(crate) fn titled_table(
    titles: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
    left: usize,
) -> String {
    let titles = titles.iter().map(|title| (*title).to_owned()).collect();
    table(&[titles].into_iter().chain(rows).collect::<Vec<Vec<String>>>(), left)
}

/// Aligned columns: the first `left` to the left, the others to the right.
pub(crate) fn table<R: AsRef<[String]>>(rows: &[R], left: usize) -> String {
    aligned(rows, |column| column < left)
}

/// Aligned columns, each to the left or to the right.
pub(crate) fn aligned<R: AsRef<[String]>>(rows: &[R], is_left: impl Fn(usize) -> bool) -> String {
    let rows: Vec<Vec<String>> =
        rows.iter().map(|row| row.as_ref().iter().map(|cell| printable(cell)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let mut text = String::new();
    for row in &rows {
        let pad = |(column, cell): (usize, &String)| {
            let space = " ".repeat(widths[column] - cell.chars().count());
            if is_left(column) { format!("{cell}{space}") } else { format!("{space}{cell}") }
        };
        text += row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end();
        text.push('\n');
    }
    text
}
