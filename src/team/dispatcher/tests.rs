use rand::{RngExt, SeedableRng};

use super::queues::Queues;
use super::*;
use crate::memory::credit::{Lineage, Roster};
use crate::memory::{Parcel, Parents, Queue};

/// Which of these has the turn.
fn working<'a>(
    dispatcher: &Dispatcher,
    mut tickets: impl Iterator<Item = &'a Arc<Ticket>>,
) -> usize {
    let state = dispatcher.state.lock();
    tickets.position(|ticket| state.seats.get(ticket).unwrap().is_working).unwrap()
}

/// Plays the tasks' part with made-up times, and returns each agent's total.
fn play(dispatcher: &Dispatcher, agents: &[(Arc<Ticket>, u64)], turns: usize) -> Vec<f64> {
    let mut totals = vec![0.0; agents.len()];
    dispatcher.release(Duration::MAX);
    for _ in 0..turns {
        let working = working(dispatcher, agents.iter().map(|agent| &agent.0));
        let (ticket, micros) = &agents[working];
        totals[working] += *micros as f64;
        dispatcher.end_turn(ticket, Duration::from_micros(*micros), 1.0, Outcome::Ready);
    }
    totals
}

#[test]
fn time_follows_the_shares_whatever_the_length_of_a_turn() {
    let dispatcher = Dispatcher::new(1, None, None, crossbeam_channel::bounded(1).0);
    let agents = [(dispatcher.admit(1.0, false), 1700), (dispatcher.admit(3.0, false), 200)];
    let totals = play(&dispatcher, &agents, 20_000);
    assert!((totals[1] / totals[0] - 3.0).abs() < 0.03, "{totals:?}");
}

#[test]
fn an_agent_that_claims_a_part_of_its_share_gets_that_part() {
    let dispatcher = Dispatcher::new(1, None, None, crossbeam_channel::bounded(1).0);
    let agents = [(dispatcher.admit(1.0, false), 1.0), (dispatcher.admit(4.0, false), 0.05)];
    let mut turns = [0; 2];
    dispatcher.release(Duration::MAX);
    for _ in 0..6000 {
        let working = working(&dispatcher, agents.iter().map(|agent| &agent.0));
        let (ticket, claim) = &agents[working];
        turns[working] += 1;
        dispatcher.end_turn(ticket, Duration::from_millis(1), *claim, Outcome::Ready);
    }
    assert!((995..=1005).contains(&turns[1]), "{turns:?}");
}

#[test]
fn a_resumed_agent_does_not_make_up_for_its_pause() {
    let dispatcher = Dispatcher::new(1, None, None, crossbeam_channel::bounded(1).0);
    let agents = [(dispatcher.admit(1.0, false), 1000), (dispatcher.admit(1.0, true), 1000)];
    assert_eq!(play(&dispatcher, &agents, 1000)[1], 0.0);
    dispatcher.adjust(&agents[1].0, 1.0, false);
    let totals = play(&dispatcher, &agents, 200);
    assert!((totals[1] / totals[0] - 1.0).abs() < 0.1, "{totals:?}");
}

/// A queue, and a way to put a message in it.
fn queue(capacity: usize) -> (Arc<Queue>, impl Fn() -> bool) {
    let queue = Arc::new(Queue::new("queue", "partial", capacity, false));
    let parcel = Parcel {
        message: Arc::new(()),
        lineage: Lineage::default(),
        parents: Parents::default(),
        maker: Roster::default().enrol("maker", ""),
    };
    (Arc::clone(&queue), move || queue.push(parcel.clone()).is_ok())
}

fn input(queue: &Queue) -> Wait {
    Wait::Input([Arc::clone(&queue.gauge)].into(), queue.gauge.arrivals())
}

#[test]
fn the_queues_choose_as_a_look_at_every_agent_would() {
    let rng = &mut Rng::seed_from_u64(1);
    let memories = [queue(1), queue(2), queue(3)];
    let mut queues = Queues::new(None);
    let mut queued: [Option<(f64, Option<Wait>)>; 30] = Default::default();
    let mut sleepers_chosen = 0;
    for _ in 0..20_000 {
        let (seat, (memory, push)) = (rng.random_range(0..30), &memories[rng.random_range(0..3)]);
        match rng.random_range(0..6) {
            0 => drop(push()),
            1 => drop(memory.pop()),
            2 | 3 => {
                queues.remove(SeatId(seat));
                let room = Wait::Room([Arc::clone(&memory.gauge)].into());
                let wait = [None, Some(input(memory)), Some(room)][rng.random_range(0..3)].take();
                let (priority, wait) = queued[seat].insert((rng.random(), wait));
                queues.push(SeatId(seat), *priority, wait.as_ref());
            }
            _ => {
                let able = queued.iter().enumerate().filter_map(|(seat, queued)| {
                    let (priority, wait) = queued.as_ref()?;
                    wait.as_ref().is_none_or(Wait::is_over).then_some((seat, priority))
                });
                let next = able.min_by(|a, b| a.1.total_cmp(b.1)).map(|next| next.0);
                assert_eq!(queues.has_prospects(), next.is_some());
                assert_eq!(queues.pop().map(|seat| seat.0), next);
                sleepers_chosen += next.and_then(|seat| queued[seat].take()?.1).iter().count();
            }
        }
    }
    assert!(sleepers_chosen > 1000, "{sleepers_chosen}");
}

#[test]
fn a_lottery_draws_by_weight_among_those_who_can_go_on() {
    let (memory, push) = queue(1);
    let mut queues = Queues::new(Some(Rng::seed_from_u64(1)));
    // Seats 2 and 3 wait for room, which there is at every other draw.
    let room = Wait::Room([Arc::clone(&memory.gauge)].into());
    let enter = |queues: &mut Queues, seat: usize| {
        queues.push(SeatId(seat), 1.0 / (seat + 1) as f64, (seat >= 2).then_some(&room));
    };
    (0..4).for_each(|seat| enter(&mut queues, seat));
    let mut wins = [[0.0; 4]; 2];
    for draw in 0..40_000 {
        let is_full = draw % 2 == 0;
        assert!(if is_full { push() } else { memory.pop().is_some() });
        let seat = queues.pop().unwrap().0;
        wins[usize::from(is_full)][seat] += 1.0 / 20_000.0;
        enter(&mut queues, seat);
    }
    let expected = [[0.1, 0.2, 0.3, 0.4], [1.0 / 3.0, 2.0 / 3.0, 0.0, 0.0]];
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 0.01;
    assert!(wins.as_flattened().iter().zip(expected.as_flattened()).all(is_near), "{wins:?}");
}
