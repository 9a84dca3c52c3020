//! New candidates, drawn around the elites.

use std::collections::BTreeMap;

use ateam_agents::Rng;
use rand::RngExt;
use rand::distr::Distribution;
use rand::seq::IndexedRandom;
use serde_json::Value;
use statrs::distribution::{ContinuousCDF, Normal};

use super::model::{Effects, Model};
use crate::tune::history::{Contribution, History};
use crate::tune::space::{Dimension, Domain, Owner, Settings, Space};

/// The standard deviation of a step in a range, as a part of it, when the races begin and when they end.
const SPREAD: [f64; 2] = [0.3, 0.12];

/// The model chooses among this many draws for each table that a candidate changes.
const DRAWS: usize = 3;

/// The least gain, in the noise of a run, for which the model's favourite departs from the starting team.
const LEAST_GAIN: f64 = 0.05;

pub(super) struct Sampler<'a> {
    space: &'a Space,
    history: &'a History,
    model: Model<'a>,
    /// What the agents of each elite did.
    contributions: Vec<BTreeMap<&'a str, Contribution>>,
    spread: f64,
    rng: Rng,
}

impl<'a> Sampler<'a> {
    /// `progress` is the part of the races' budget that is spent.
    pub fn new(space: &'a Space, history: &'a History, progress: f64, rng: Rng) -> Self {
        let contributions =
            history.standing.elites.iter().map(|&id| history.contributions(id)).collect();
        let spread = SPREAD[0] * (SPREAD[1] / SPREAD[0]).powf(progress);
        Self { space, history, model: Model::fit(space, history), contributions, spread, rng }
    }

    /// Up to this many different candidates, of which none is an elite. A small space may have fewer.
    pub fn sample(&mut self, count: usize) -> Vec<Settings> {
        let (history, elites) = (self.history, &self.history.standing.elites);
        let favourite = self.favourite();
        let mut drawn = Vec::new();
        for attempt in 0..10 * count {
            // As in irace, an elite's chance to be the parent falls linearly with its rank.
            let ranks = Vec::from_iter(0..elites.len());
            let rank =
                *ranks.choose_weighted(&mut self.rng, |rank| elites.len() - rank).unwrap_or(&0);
            let parent = history.settings(elites[rank]).clone();
            let child = match self.rng.random::<f64>() {
                _ if attempt == 0 => favourite.clone(),
                chance if chance < 0.15 => self.follow_credit(parent, rank),
                chance if chance < 0.55 => self.vary(favourite.clone(), 0),
                _ => self.vary(parent, rank),
            };
            let child = self.space.normalise(child);
            let is_elite = elites.iter().any(|&id| *history.settings(id) == child);
            if !is_elite && !drawn.contains(&child) {
                drawn.push(child);
            }
            if drawn.len() == count {
                break;
            }
        }
        drawn
    }

    /// The leader, with each table as in that recent candidate which the model likes best there. A
    /// value that seems to gain nothing goes back to the starting team's.
    fn favourite(&self) -> Settings {
        let (effects, history) = (self.model.mean(), self.history);
        let mut best = history.settings(history.standing.elites[0]).clone();
        for group in self.space.groups() {
            let price = |settings: &Settings| {
                let is_changed =
                    |one: &&Dimension| one.is_active(settings) && *one.value(settings) != one.start;
                effects.total(group, settings)
                    + LEAST_GAIN * group.iter().filter(is_changed).count() as f64
            };
            for dimension in group {
                let elites = history.standing.elites.iter().map(|&id| history.settings(id));
                let recent = history.candidates.iter().rev().take(200);
                let tried = elites.chain(recent).filter_map(|one| one.get(&dimension.name));
                let mut values: Vec<_> = tried.chain([&dimension.start]).collect();
                values.dedup();
                let mut least = price(&best);
                for value in values {
                    let old = best.insert(dimension.name.clone(), value.clone());
                    match price(&best) {
                        price if price < least => least = price,
                        _ => drop(best.insert(
                            dimension.name.clone(),
                            old.unwrap_or(dimension.start.clone()),
                        )),
                    }
                }
            }
        }
        self.space.normalise(best)
    }

    /// Changes a few tables of the team, and mostly those of agents that get time or earn credit.
    fn vary(&mut self, mut settings: Settings, rank: usize) -> Settings {
        // Even an agent that is paused or idle has a small chance, since it might do better.
        let floor = 1.0 / self.space.groups().count() as f64;
        let weight = |group: &&[Dimension]| match &group[0].owner {
            Owner::Agent(name) => {
                let part = self.contributions[rank].get(name.as_str()).copied().unwrap_or_default();
                floor + part.time.max(part.credit).sqrt()
            }
            Owner::Memory(_) if group.iter().any(|one| one.key == "policy") => 1.0,
            Owner::Memory(_) => 0.2,
            Owner::Team => 0.5,
        };
        let groups: Vec<_> = self.space.groups().map(|group| (group, weight(&group))).collect();
        let effects = self.model.draw(&mut self.rng);
        for _ in 0..self.rng.random_range(1..=5) {
            let Ok(&(group, _)) = groups.choose_weighted(&mut self.rng, |group| group.1) else {
                break;
            };
            let draws = (0..DRAWS).map(|_| redraw(group, &settings, self.spread, &mut self.rng));
            settings = best_of(draws.collect(), group, &effects);
        }
        settings
    }

    /// Pauses the agents that earned least credit, and may give the others shares by theirs.
    fn follow_credit(&mut self, mut settings: Settings, rank: usize) -> Settings {
        let parts = &self.contributions[rank];
        let most = parts.values().map(|part| part.credit).fold(0.0, f64::max);
        let least = most * 0.01f64.powf(self.rng.random());
        let power = if self.rng.random_bool(0.5) { self.rng.random_range(0.5..1.5) } else { 0.0 };
        for dimension in &self.space.dimensions {
            let Owner::Agent(name) = &dimension.owner else { continue };
            let credit = parts.get(name.as_str()).map_or(0.0, |part| part.credit);
            let value = match (dimension.key.as_str(), &dimension.domain) {
                _ if self.space.fillers.contains(name) => continue,
                ("paused", _) if credit < least => true.into(),
                ("share", Domain::Range(range)) if power > 0.0 && most > 0.0 => {
                    range.at(range.position(10.0 * (credit / most).powf(power)))
                }
                ("copies", _) if power > 0.0 && credit > most / 2.0 => "threads".into(),
                _ => continue,
            };
            if dimension.allows(&value) {
                settings.insert(dimension.name.clone(), value);
            }
        }
        settings
    }
}

fn best_of(draws: Vec<Settings>, group: &[Dimension], effects: &Effects<'_>) -> Settings {
    let priced = draws.into_iter().map(|settings| (effects.total(group, &settings), settings));
    priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
}

/// Draws about half the values of one table anew.
fn redraw(group: &[Dimension], settings: &Settings, spread: f64, rng: &mut Rng) -> Settings {
    let mut settings = settings.clone();
    for dimension in group {
        let value = dimension.value(&settings);
        let chance = match dimension.key.as_str() {
            "paused" if *value == false && group.len() > 1 => 0.2,
            "paused" => 0.8,
            _ => 0.5,
        };
        if dimension.is_active(&settings) && rng.random_bool(chance) {
            settings.insert(dimension.name.clone(), near(dimension, value, spread, rng));
        }
    }
    settings
}

/// Another choice, or as in irace a number from a truncated normal distribution around this one.
fn near(dimension: &Dimension, value: &Value, spread: f64, rng: &mut Rng) -> Value {
    match (&dimension.domain, value.as_f64()) {
        (Domain::Choice(values), _) => {
            let others: Vec<_> = values.iter().filter(|other| *other != value).collect();
            others.choose(rng).map_or(value, |other| other).clone()
        }
        // It is "auto" or unset, which has no place on the scale.
        (Domain::Range(range), None) => range.at(rng.random()),
        (Domain::Range(_), _) if !dimension.start.is_number() && rng.random_bool(0.2) => {
            dimension.start.clone()
        }
        (Domain::Range(range), Some(value)) => {
            let mut steps = std::iter::repeat_with(|| range.position(value) + spread * normal(rng));
            range.at(steps.find(|position| (0.0..=1.0).contains(position)).unwrap_or_default())
        }
    }
}

pub(super) fn normal(rng: &mut Rng) -> f64 {
    Normal::standard().inverse_cdf(rand::distr::Open01.sample(rng))
}
