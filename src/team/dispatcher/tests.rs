use super::*;

/// Plays the tasks' part with made-up times, and returns each agent's total.
fn play(dispatcher: &Dispatcher, agents: &[(Arc<Ticket>, u64)], turns: usize) -> Vec<f64> {
    let mut totals = vec![0.0; agents.len()];
    dispatcher.ration(u64::MAX);
    for _ in 0..turns {
        let working = dispatcher.state.lock().seats.iter().position(|seat| seat.working).unwrap();
        let (ticket, micros) = &agents[working];
        totals[working] += *micros as f64;
        dispatcher.end_turn(ticket, Duration::from_micros(*micros), 1.0, Outcome::Ready);
    }
    totals
}

#[test]
fn time_follows_the_shares_whatever_the_length_of_a_turn() {
    let dispatcher = Dispatcher::new(1, None, crossbeam_channel::bounded(1).0);
    let agents = [(dispatcher.admit(1.0, false), 1700), (dispatcher.admit(3.0, false), 200)];
    let totals = play(&dispatcher, &agents, 20_000);
    assert!((totals[1] / totals[0] - 3.0).abs() < 0.03, "{totals:?}");
}

#[test]
fn an_agent_that_claims_a_part_of_its_share_gets_that_part() {
    let dispatcher = Dispatcher::new(1, None, crossbeam_channel::bounded(1).0);
    let agents = [(dispatcher.admit(1.0, false), 1.0), (dispatcher.admit(4.0, false), 0.05)];
    let mut turns = [0; 2];
    dispatcher.ration(u64::MAX);
    for _ in 0..6000 {
        let working = dispatcher.state.lock().seats.iter().position(|seat| seat.working).unwrap();
        let (ticket, claim) = &agents[working];
        turns[working] += 1;
        dispatcher.end_turn(ticket, Duration::from_millis(1), *claim, Outcome::Ready);
    }
    assert!((995..=1005).contains(&turns[1]), "{turns:?}");
}

#[test]
fn a_resumed_agent_does_not_make_up_for_its_pause() {
    let dispatcher = Dispatcher::new(1, None, crossbeam_channel::bounded(1).0);
    let agents = [(dispatcher.admit(1.0, false), 1000), (dispatcher.admit(1.0, true), 1000)];
    assert_eq!(play(&dispatcher, &agents, 1000)[1], 0.0);
    dispatcher.adjust(&agents[1].0, 1.0, false);
    let totals = play(&dispatcher, &agents, 200);
    assert!((totals[1] / totals[0] - 1.0).abs() < 0.1, "{totals:?}");
}
