//! Impossible plants get an error that names the job and the rule.

use ateam_agents::shop::*;

use crate::plants::*;

fn refusal(change: impl FnOnce(&mut Plant)) -> String {
    let mut plant = plant([vec![on(0, 5), on(1, 5)], vec![on(0, 5)], vec![on(1, 5)]]);
    change(&mut plant);
    Shop::new(plant).unwrap_err().message
}

macro_rules! refuses {
    ($($words:literal: |$plant:ident| $change:expr;)*) => {$(
        let message = refusal(|$plant| $change);
        assert!(message.contains($words), "{message}");
    )*};
}

#[test]
fn cycles_are_spelt_out() {
    refuses! {
        "cycle: job 0 operation 0 comes after operation 1, which comes after operation 0,":
            |plant| plant.jobs[0].operations[0].after = Some(vec![1]);
        "cycle: job 1 comes after job 1,": |plant| plant.jobs[1].after.push(1);
        "cycle: job 0 comes after job 2, which comes after job 1, which comes after job 0,":
            |plant| (0..3).for_each(|job| plant.jobs[job].after.push((job + 2) % 3));
    }
}

#[test]
fn fixed_starts_must_be_possible() {
    fn pin(plant: &mut Plant, job: usize, start: i64) -> &mut Plant {
        plant.jobs[job].operations[0].start = Some(start);
        plant
    }
    refuses! {
        "job 1 operation 0 has a fixed start at 4, but the fixed job 0 operation 0 holds machine 0 until 5":
            |plant| _ = pin(pin(plant, 0, 0), 1, 4);
        "holds worker 0": |plant| for job in [1, 2] {
            pin(plant, job, 0).jobs[job].operations[0].options[0].workers.push(0);
        };
        "release is at 9": |plant| pin(plant, 1, 3).jobs[1].release = 9;
        "cannot let it start until 5": |plant| plant.jobs[0].operations[1].start = Some(4);
        "closed time keeps it from starting until 8": |plant| pin(plant, 1, 3).machines[0].closed.push([2, 8]);
        "no room for its setup of 2":
            |plant| pin(pin(plant, 0, 0), 1, 6).machines[0].setups.push(Changeover::new(Some(0), 0, 2));
        "several options":
            |plant| pin(plant, 1, 0).jobs[1].operations[0].options.push(Choice::new(1, None, 1));
    }
}

#[test]
fn references_and_magnitudes_are_checked() {
    refuses! {
        "job 2 operation 0 needs a machine": |plant| plant.jobs[2].operations[0] = on(2, 1);
        "needs a worker": |plant| plant.jobs[2].operations[0].options[0].workers.push(1);
        "has no options": |plant| plant.jobs[2].operations[0].options.clear();
        "job 1 has no operations": |plant| plant.jobs[1].operations.clear();
        "comes after a job": |plant| plant.jobs[1].after.push(3);
        "comes after a position": |plant| plant.jobs[1].operations[0].after = Some(vec![1]);
        "negative": |plant| plant.jobs[1].operations[0].lag = -1;
        "worker 0 is closed from 9 to 3": |plant| plant.workers[0].closed.push([9, 3]);
        "needs a measure": |plant| plant.objective = Some(Measures::default());
        "overflow, through `makespan`": |plant| plant.jobs[1].operations[0] = on(0, i64::MAX);
        "overflow, through `tardiness`": |plant| (plant.jobs[1].due, plant.jobs[1].weight) = (Some(0), 1 << 45);
        "overflow, through `tardiness`": |plant| plant.jobs[1].due = Some(i64::MIN);
    }
}
