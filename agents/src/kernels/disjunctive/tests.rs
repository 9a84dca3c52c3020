//! The moves and their estimates against their plain forms, on small job shops.

use std::collections::HashSet;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::graph::{Graph, Move};
use super::neighbourhood::*;
use super::path::CriticalPath;
use super::tabu_list::TabuList;
use crate::Rng;
use crate::Time;
use crate::ids::OpId;
use crate::jobshop::{JobShop, Schedule};
use crate::kernels::consensus::Listed;
use crate::kernels::disjunctive::dice::Dice;

/// Its jobs come back to a machine, and some of its times are 0.
fn small_shop(rng: &mut Rng) -> JobShop {
    let route = |_| (0..6).map(|_| (rng.random_range(0..4), rng.random_range(0..9))).collect();
    JobShop::new(4, &(0..8).map(route).collect::<Vec<_>>()).unwrap()
}

/// Balas and Vazacopoulos's estimate, as they state it: new heads, new tails, and their greatest sum.
fn plain_estimate(graph: &Graph, mv: Move, ops: &[OpId]) -> Time {
    let mut ops = ops.to_vec();
    if mv.forward {
        ops.rotate_left(1)
    } else {
        ops.rotate_right(1)
    }
    let mut end = graph.ends[graph.prev[mv.first.index()].machine.index()];
    let mut heads = Vec::new();
    for op in &ops {
        heads.push(end.max(graph.ends[graph.prev[op.index()].job.index()]));
        end = heads[heads.len() - 1] + graph.times[op.index()];
    }
    let mut tail = graph.tails[graph.next[mv.last.index()].machine.index()];
    let through = |(op, head): (&OpId, Time)| {
        tail = tail.max(graph.tails[graph.next[op.index()].job.index()]) + graph.times[op.index()];
        head + tail
    };
    ops.iter().zip(heads).rev().map(through).max().unwrap()
}

#[test]
fn moves_are_distinct_and_estimated_right_and_leave_the_graph_as_if_rebuilt() {
    let mut rng = Rng::seed_from_u64(1);
    let mut made = 0;
    for _ in 0..100 {
        let shop = small_shop(&mut rng);
        let (mut graph, mut rebuilt, mut path) =
            (Graph::new(&shop), Graph::new(&shop), CriticalPath::new(&Graph::new(&shop)));
        graph.load(&shop, &shop.random(&mut rng));
        let mut tabu = TabuList::new(graph.times.len(), 8);
        for _ in 0..50 {
            path.find(&graph, Dice::roll(&mut rng));
            assert_eq!(
                path.ops().iter().map(|&op| shop.op(op).time).sum::<Time>(),
                graph.makespan()
            );
            let (mut moves, mut numbers) = (Vec::new(), HashSet::new());
            for_each_move(
                &graph,
                &tabu,
                &path,
                |Candidate { mv, estimate, safe, is_tabu, number }| {
                    let place = |op| path.ops().iter().position(|&other| other == op).unwrap();
                    let ops = &path.ops()[place(mv.first)..=place(mv.last)];
                    assert_eq!(estimate, plain_estimate(&graph, mv, ops));
                    let undoes = |&op: &OpId| {
                        if mv.forward { tabu.holds(mv.first, op) } else { tabu.holds(op, mv.last) }
                    };
                    assert_eq!(is_tabu, ops.iter().any(undoes));
                    assert!(numbers.insert(number));
                    assert_eq!(Move::unpack(mv.pack()), mv);
                    if ops.len() == 2 {
                        assert_eq!(estimate, swap_estimate(&graph, mv.first, mv.last));
                    }
                    if safe {
                        assert!(!moves.iter().any(|&other| other == mv
                            || ops.len() == 2 && other == Move { forward: !mv.forward, ..mv }));
                        moves.push(mv);
                    }
                },
            );
            let Some(&mv) = moves.choose(&mut rng) else { break };
            tabu.record(mv.moved(), mv.forward, graph.passed(mv), 8);
            graph.apply(mv);
            made += 1;
            rebuilt.load(&shop, &Schedule::from_order(&shop, graph.order().collect()).unwrap());
            assert_eq!((&graph.ends, &graph.tails), (&rebuilt.ends, &rebuilt.tails));
        }
    }
    assert!(made > 3000, "{made}");
}

#[test]
fn leaving_moves_end_outside_their_block_and_are_estimated_right_and_close_no_cycle() {
    let mut rng = Rng::seed_from_u64(2);
    let mut made = 0;
    for _ in 0..100 {
        let shop = small_shop(&mut rng);
        let mut graph = Graph::new(&shop);
        let (mut path, mut tabu) = (CriticalPath::new(&graph), TabuList::new(graph.times.len(), 8));
        graph.load(&shop, &shop.random(&mut rng));
        for _ in 0..30 {
            path.find(&graph, Dice::roll(&mut rng));
            let mut moves = Vec::new();
            for_each_leaving_move(
                &graph,
                &tabu,
                &path,
                |Candidate { mv, estimate, is_tabu, .. }| {
                    let ops: Vec<_> = [mv.first]
                        .into_iter()
                        .chain(graph.passed(Move { forward: true, ..mv }))
                        .collect();
                    assert_eq!(estimate, plain_estimate(&graph, mv, &ops));
                    let block =
                        path.blocks().find(|block| block.ops.contains(&mv.moved())).unwrap();
                    assert!(block.ops.contains(&mv.first) != block.ops.contains(&mv.last));
                    let undoes = |&op: &OpId| {
                        if mv.forward { tabu.holds(mv.first, op) } else { tabu.holds(op, mv.last) }
                    };
                    assert_eq!(is_tabu, ops.iter().any(undoes));
                    moves.push(mv);
                },
            );
            let Some(&mv) = moves.choose(&mut rng) else { break };
            tabu.record(mv.moved(), mv.forward, graph.passed(mv), 8);
            graph.apply(mv);
            made += 1;
            let timed = Schedule::from_order(&shop, graph.order().collect()).unwrap();
            assert_eq!(timed.makespan(), graph.makespan());
        }
    }
    assert!(made > 1000, "{made}");
}
