//! The jobs' precedences as a graph in which every node has one arc of its job on each side.
//!
//! Relays make up the rest. A relay holds no machine, so it has that side free for a second arc, and
//! joins or forks two paths. One with a time is a lag or a release. So a search's inner loop is the same
//! for a plain job shop and for assemblies, and only shops that have these rules pay for them.

use crate::Time;
use crate::shop::primitives::Activity;
use crate::shop::{OpId, Shop};

/// An operation by its number, or a relay after them.
pub(super) type NodeId = u32;

/// No node.
pub(super) const UNLINKED: NodeId = NodeId::MAX;

#[derive(Clone, Copy)]
pub(super) struct Joint {
    /// An operation has at most the first of each.
    pub prev: [NodeId; 2],
    pub next: [NodeId; 2],
    /// A relay's.
    pub time: Time,
}

pub(super) struct Network {
    pub nodes: Vec<Joint>,
    /// The node whose end is each job's.
    pub job_ends: Vec<NodeId>,
}

impl Network {
    pub fn new(shop: &Shop) -> Self {
        let mut network = Self { nodes: Vec::new(), job_ends: Vec::new() };
        shop.ops.iter().for_each(|_| _ = network.add(0));
        // Where the next arc from each operation leaves, and how many are still to come.
        let mut exits: Vec<(NodeId, usize)> =
            shop.op_ids().map(|op| (op.0, shop.op(op).after.len())).collect();
        for job in shop.job_ids() {
            let lasts = &shop.job_term(job).ends;
            lasts.iter().for_each(|op| exits[op.index()].1 += 1);
            let end = match lasts[..] {
                // A node has the costs of one term only.
                [last] if shop.op(last).term.is_some() => {
                    let (exit, end) = (network.gather(lasts, &mut exits), network.add(0));
                    exit.map(|exit| network.link(exit, end))
                }
                [last] => {
                    exits[last.index()].1 -= 1;
                    Some(last.0)
                }
                _ => network.gather(lasts, &mut exits),
            };
            network.job_ends.extend(end);
        }
        for id in shop.op_ids() {
            let (op, mut from) = (shop.op(id), None);
            let release = op.earliest[0];
            let mut waits =
                Vec::from_iter(shop.links_into.of(id).iter().map(|link| (link.from.op, link.min)));
            waits.sort_by_key(|wait| wait.1);
            for alike in waits.chunk_by(|a, b| a.1 == b.1) {
                let before = Vec::from_iter(alike.iter().map(|wait| wait.0));
                let Some(mut exit) = network.gather(&before, &mut exits) else { continue };
                if let lag @ 1.. = alike[0].1 {
                    let lag = network.add(lag);
                    exit = network.link(exit, lag);
                }
                from = Some(from.map_or(exit, |from| network.join(from, exit)));
            }
            let implies = |before: &Activity| before.job == op.job && before.earliest[0] >= release;
            let is_implied = op.before.iter().any(|&before| implies(shop.op(before)));
            if release > 0 && op.fixed().is_none() && !is_implied {
                let release = network.add(release);
                from = Some(from.map_or(release, |from| network.join(from, release)));
            }
            from.map(|from| network.link(from, id.0));
        }
        network
    }

    fn add(&mut self, time: Time) -> NodeId {
        self.nodes.push(Joint { prev: [UNLINKED; 2], next: [UNLINKED; 2], time });
        self.nodes.len() as NodeId - 1
    }

    /// Returns `to`.
    fn link(&mut self, from: NodeId, to: NodeId) -> NodeId {
        let put = |arcs: &mut [NodeId; 2], node| arcs[usize::from(arcs[0] != UNLINKED)] = node;
        put(&mut self.nodes[from as usize].next, to);
        put(&mut self.nodes[to as usize].prev, from);
        to
    }

    fn join(&mut self, one: NodeId, other: NodeId) -> NodeId {
        let join = self.add(0);
        self.link(one, join);
        self.link(other, join)
    }

    /// A node that ends with the last of these operations, and has room for an arc on.
    fn gather(&mut self, ops: &[OpId], exits: &mut [(NodeId, usize)]) -> Option<NodeId> {
        ops.iter().fold(None, |gathered, op| {
            let (exit, left) = &mut exits[op.index()];
            if *left > 1 {
                let fork = self.add(0);
                *exit = self.link(*exit, fork);
            }
            *left -= 1;
            Some(gathered.map_or(*exit, |gathered| self.join(gathered, *exit)))
        })
    }
}
