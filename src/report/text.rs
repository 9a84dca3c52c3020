//! A result as text for a terminal.

use super::{AgentReport, Report};
use crate::error::printable;

/// The links of a lineage that the summary shows.
const LINKS_SHOWN: usize = 6;

/// The objective, the bound, and what each agent contributed.
pub(crate) fn summary(report: &Report, objective_name: &str) -> String {
    let gap = match report.lower_bound {
        _ if report.optimal => " (proven optimal)".to_owned(),
        0 => String::new(),
        bound => format!(" (gap {:.2}%)", 100.0 * (report.objective - bound) as f64 / bound as f64),
    };
    let detail =
        report.stop_detail.as_ref().map(|detail| format!(": {detail}")).unwrap_or_default();
    let facts = [
        [
            objective_name.to_owned(),
            format!("{} (found at {:.2} s)", report.objective, report.seconds_to_best),
        ],
        ["lower bound".to_owned(), format!("{}{gap}", report.lower_bound)],
        [
            "stop".to_owned(),
            format!("{}, after {:.2} s{detail}", report.stop.phrase(), report.seconds),
        ],
        ["seed".to_owned(), report.seed.to_string()],
        ["made by".to_owned(), lineage(report)],
    ];
    let mut text = format!("{}\n{}", table(&facts, 2), agent_table(&report.agents));
    for agent in &report.agents {
        if let Some(failure) = &agent.failure {
            text += &printable(&format!("{} failed and was dropped: {failure}", agent.name));
            text.push('\n');
        }
    }
    text
}

fn lineage(report: &Report) -> String {
    let skipped = report.lineage.len().saturating_sub(LINKS_SHOWN);
    let links = report.lineage[skipped..].iter().map(|link| match link.objective {
        Some(objective) => format!("{} {objective}", link.agent),
        None => link.agent.clone(),
    });
    let earlier = skipped as u64 + report.lineage_omitted;
    let earlier = (earlier > 0).then(|| format!("({earlier} earlier)"));
    earlier.into_iter().chain(links).collect::<Vec<_>>().join(" > ")
}

fn agent_table(agents: &[AgentReport]) -> String {
    let header =
        ["agent", "kind", "cpu s", "written", "accepted", "improved", "new best"].map(String::from);
    let row = |agent: &AgentReport| {
        let [written, accepted, improved, new_best] =
            [agent.written, agent.accepted, agent.improved, agent.new_best]
                .map(|count| count.to_string());
        let cpu = format!("{:.2}", agent.cpu_seconds);
        [agent.name.clone(), agent.kind.clone(), cpu, written, accepted, improved, new_best]
    };
    table(&[header].into_iter().chain(agents.iter().map(row)).collect::<Vec<_>>(), 2)
}

/// Aligned columns: the first `left` to the left, the others to the right.
pub(crate) fn table<R: AsRef<[String]>>(rows: &[R], left: usize) -> String {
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
            if column < left { format!("{cell}{space}") } else { format!("{space}{cell}") }
        };
        text += row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end();
        text.push('\n');
    }
    text
}
