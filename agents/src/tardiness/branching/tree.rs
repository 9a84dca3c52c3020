//! The search: the open part with the least bound is solved, and then split.

use std::sync::Arc;

use super::graph::Graph;
use super::link::Link;
use super::part::{Part, Relaxed, Tools};
use super::paths::Paths;
use super::split::Splitter;
use crate::Time;
use crate::kernels::coroutine::Pace;
use crate::tardiness::{Flow, Tardiness};

/// A part is solved on a copy of the root's graph, so a larger one is not split.
const MAX_GRAPH_BYTES: usize = 32 << 20;

/// About the most that open parts take. Past it the search goes depth first, which opens few more.
const MAX_OPEN_BYTES: usize = 32 << 20;

/// Column generation that has not converged by then leaves the rest to the halves.
const ROOT_ROUNDS: usize = 10_000;
const ROUNDS: usize = 200;

/// Returns when the team's best is proven optimal. Every job must have some length, and no machine be spare.
pub(super) async fn search(shop: Tardiness, link: Link) {
    let mut pace = Pace::default();
    let mut root = Relaxed::root(&shop, Graph::new(&shop, &mut pace).await);
    let jobs = shop.jobs.len();
    // A part's seeds are two paths for each job, at eight bytes for each job on a machine.
    let most_open = MAX_OPEN_BYTES / (jobs * (100 + 16 * jobs / shop.machines));
    let tools = &mut Tools { shop, link: link.clone(), pace, paths: Paths::default() };

    let mut upper;
    loop {
        root.solve(0.01, ROOT_ROUNDS, tools).await;
        publish(&root, &tools.shop, &link);
        upper = link.best();
        root.shrink(tools).await;
        if root.part.is_closed(&link) || root.graph.bytes() <= MAX_GRAPH_BYTES {
            break;
        }
        while link.best() == upper {
            link.open().is_resting = true;
            tools.pace.pause().await;
        }
    }
    tracing::debug!(bound = root.part.bound, arcs = root.graph.arcs(), "root solved");
    link.open().root_bound = Some(root.part.proven);

    let (mut open, mut splitter) = (vec![root.clone().suspend()], Splitter::new(jobs));
    loop {
        if link.best() < upper {
            upper = link.best();
            root.shrink(tools).await;
        }
        let best = link.best();
        open.retain(|part| part.proven < best);
        link.prove(open.iter().map(|part| part.proven).min().unwrap_or(best));
        let least = (0..open.len()).min_by(|&a, &b| open[a].bound.total_cmp(&open[b].bound));
        let Some(least) = least.filter(|_| !root.part.is_closed(&link)) else { return };
        let part = open.remove(if open.len() > most_open { open.len() - 1 } else { least });
        tools.pace.spend(20 * open.len()).await;

        let mut whole = Relaxed::resume(part, Arc::clone(&root.graph), tools).await;
        whole.solve(0.02, ROUNDS, tools).await;
        if whole.part.is_closed(&link) {
            continue;
        }
        publish(&whole, &tools.shop, &link);
        link.open().splits += 1;
        match splitter.split(&whole, tools).await {
            Some(halves) => open.extend(halves),
            None => open.extend(halve(whole, tools).await),
        }
    }
}

/// Sends the relaxation's solution, and offers the schedule that starts the jobs in its order.
fn publish(relaxed: &Relaxed, shop: &Tardiness, link: &Link) {
    let mut flows = Vec::new();
    let mut ends = vec![0.0; shop.jobs.len()];
    for (path, amount) in relaxed.master.mix() {
        let (mut from, mut time) = (None, 0);
        for &(end, job) in path.iter() {
            let job = usize::from(job);
            flows.push(Flow::new(from.replace(job), Some(job), time, amount));
            time = Time::from(end);
            ends[job] += amount * f64::from(end);
        }
        flows.push(Flow::new(from, None, time, amount));
    }
    link.offer(&ends);
    link.send(flows);
}

/// Halves the widest range of ends that the graph leaves a job. This needs no solution of the
/// relaxation, so the search ends even where rounding keeps the bounds from closing a part.
async fn halve(mut whole: Relaxed, tools: &mut Tools) -> Vec<Part> {
    whole.shrink(tools).await;
    if whole.part.is_closed(&tools.link) {
        return Vec::new();
    }
    let mut ranges = vec![(u32::MAX, 0); tools.shop.jobs.len()];
    for node in &whole.graph.nodes[1..] {
        let range = &mut ranges[usize::from(node.job)];
        *range = (range.0.min(node.end), node.end);
    }
    if ranges.iter().any(|(first, last)| first > last) {
        return Vec::new();
    }
    let wide = ranges.iter().enumerate().filter(|(_, (first, last))| first < last);
    let Some((job, &(first, last))) = wide.max_by_key(|(_, (first, last))| last - first) else {
        // If these ends make a schedule, starting the jobs in their order makes one as good.
        tools.link.offer(&ranges.iter().map(|range| f64::from(range.0)).collect::<Vec<_>>());
        return Vec::new();
    };
    let (mut halves, middle) = (Vec::new(), first.midpoint(last));
    for window in [first..=middle, middle + 1..=last] {
        halves.push(whole.narrowed(job, window, &mut tools.pace).await.suspend());
    }
    halves
}
