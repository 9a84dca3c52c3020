//! The search, against a noisy function that has a team's shape and a known best.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::Instant;

use serde_json::{Value, json};

use super::sampling::normal;
use super::*;
use crate::tune::budget::Budget;
use crate::tune::history::{Contribution, Outcome};
use crate::tune::space::{Condition, Dimension, Domain, Owner, Range, Settings};

/// Some agents with a share and two parameters each, and a memory with a conditional parameter.
fn space(agents: usize) -> Space {
    let range = |low, high| Domain::Range(Range { low, high, whole: false });
    let choice = |values: Value| Domain::Choice(values.as_array().unwrap().clone());
    let mut dimensions = Vec::new();
    let mut add = |owner: &Owner, name: &str, domain, start, condition: Option<&Condition>| {
        let (key, condition) = (name.rsplit('.').next().unwrap().to_owned(), condition.cloned());
        dimensions.push(Dimension {
            name: name.into(),
            owner: owner.clone(),
            key,
            domain,
            start,
            condition,
        });
    };
    let memory = Owner::Memory("m".into());
    let diverse =
        Condition { name: "m.policy".into(), start: json!("a"), values: vec![json!("c")] };
    add(&Owner::Team, "shares", choice(json!(["fixed", "adaptive"])), json!("fixed"), None);
    add(&memory, "m.capacity", range(1.0, 500.0), json!(50), None);
    add(&memory, "m.policy", choice(json!(["a", "b", "c", "d", "e"])), json!("a"), None);
    add(&memory, "m.spread", range(0.0, 1.0), json!(0.3), Some(&diverse));
    for agent in 0..agents {
        let (owner, name) = (Owner::Agent(agent.to_string()), |key| format!("{agent}.{key}"));
        let works =
            Condition { name: name("paused"), start: json!(false), values: vec![json!(false)] };
        add(&owner, &name("paused"), choice(json!([false, true])), json!(false), None);
        for key in ["share", "x", "y"] {
            add(&owner, &name(key), range(0.03, 30.0), json!(1), Some(&works));
        }
    }
    Space { dimensions, fillers: Vec::new() }
}

/// The per cent by which a team is behind the best one, and what its agents contribute. Agent 1 is the
/// strongest as it stands, but agent 2 is stronger with the right parameters. `None` if it makes no schedule.
fn truth(space: &Space, settings: &Settings) -> Option<(f64, BTreeMap<String, Contribution>)> {
    let value =
        |name: &str| space.dimensions.iter().find(|one| one.name == name).unwrap().value(settings);
    let off = |name: &str, best: f64| (value(name).as_f64().unwrap() / best).ln().powi(2);
    let mut agents = Vec::new();
    for agent in 0..space.groups().count() - 2 {
        let name = |key| format!("{agent}.{key}");
        let (peak, x, y) = [(0.0, 1.0, 1.0), (0.7, 0.5, 3.0), (1.0, 12.0, 0.6), (0.2, 1.0, 1.0)]
            .get(agent)
            .map_or((0.01, 2.0, 2.0), |known| *known);
        let strength: f64 = peak / (1.0 + 0.25 * off(&name("x"), x) + 0.15 * off(&name("y"), y));
        let worth = if value("shares") == "adaptive" { strength.powf(1.5) + 0.004 } else { 1.0 };
        let claim = worth * value(&name("share")).as_f64().unwrap();
        match (value(&name("paused")) == true, agent) {
            (true, 0) => return None,
            (true, _) => {}
            (false, _) => agents.push((agent, if agent == 0 { 1e-4 } else { claim }, strength)),
        }
    }
    let time: f64 = agents.iter().map(|agent| agent.1).sum();
    let power = agents.iter().map(|agent| agent.1 / time * agent.2).sum::<f64>() + 1e-6;
    let spread = value("m.spread").as_f64().unwrap();
    let memory = match value("m.policy").as_str().unwrap() {
        "c" => 0.1 * off("m.capacity", 8.0) + 1.5 * (spread - 0.65).powi(2),
        "b" => 1.5,
        _ => 0.35 + 0.07 * off("m.capacity", 25.0),
    };
    let part = |&(agent, claim, strength): &(usize, f64, f64)| {
        (
            agent.to_string(),
            Contribution { time: claim / time, credit: claim / time * strength / power },
        )
    };
    Some((1.3 * (power.powf(-0.25) - 1.0) + memory, agents.iter().map(part).collect()))
}

/// The winner's true lag, and the history. One run has a standard deviation of 0.35%.
fn tune(space: &Space, history: History, runs: usize, seed: u64, stop_at: usize) -> (f64, History) {
    let evaluate = |settings: &Settings, block: Block, _: &dyn Fn() -> bool| {
        let Some((lag, agents)) = truth(space, settings) else {
            return Ok(Some(Outcome::Failed("none".into())));
        };
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let mut rng = Rng::seed_from_u64(format!("{settings:?}{block:?}").bytes().fold(seed, mix));
        let (Block::Training(number) | Block::HeldOut(number)) = block;
        let size = 1e5 * f64::from(1 + number % 7);
        let objective = (size * (1.0 + (lag + 0.35 * normal(&mut rng)) / 100.0)) as i64;
        Ok(Some(Outcome::Solved { objective, agents }))
    };
    let mut runner = Runner {
        history,
        budget: Budget { time: None, runs: Some(runs), parallel: 1 + seed as usize % 2 },
        evaluate: &evaluate,
        keep: &mut |_| (),
        watch: &mut |progress| {
            if progress.runs < stop_at { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        },
        started: Instant::now(),
        progress: Default::default(),
        resumed_at: 0.0,
        is_interrupted: false,
        failure: None,
    };
    try_start(&mut runner);
    let winner = race(&mut runner, space, seed);
    (truth(space, runner.history.settings(winner)).unwrap().0, runner.history)
}

#[test]
fn it_comes_near_the_best_of_a_noisy_function() {
    let space = space(12);
    assert!(truth(&space, &Settings::new()).unwrap().0 > 1.0);
    let mut lags = [1, 2, 3].map(|seed| tune(&space, History::default(), 1500, seed, usize::MAX).0);
    lags.sort_by(f64::total_cmp);
    // Adaptive shares and the best memory would still leave 0.3.
    assert!(lags[1] < 0.25 && lags[2] < 0.7, "{lags:?}");
}

#[test]
fn races_are_the_same_after_an_interruption() {
    let space = space(4);
    let (_, whole) = tune(&space, History::default(), 300, 1, usize::MAX);
    let (_, part) = tune(&space, History::default(), 300, 1, 110);
    assert!(part.open.is_some() && part.runs.len() < whole.runs.len());
    let (_, resumed) = tune(&space, part, 300, 1, usize::MAX);
    assert_eq!((&resumed.candidates, &resumed.standing), (&whole.candidates, &whole.standing));
    // Thirty runs are left for validation.
    assert!(resumed.runs.len() == whole.runs.len() && whole.runs.len() <= 270);
}

#[test]
fn the_starting_team_runs_in_every_race_and_no_elite_has_failed() {
    let (_, history) = tune(&space(1), History::default(), 400, 2, usize::MAX);
    assert!(history.runs.iter().any(|run| run.objective().is_none()));
    for &elite in &history.standing.elites {
        assert!(history.training_of(elite).all(|run| run.objective().is_some()));
    }
    assert!(history.place(START, history.standing.blocks[0]).is_some());
}
