//! The command inside another program, which is what the Python module is made of.
//!
//! It takes the command's options and gives its messages, but prints nothing and catches no signal.
//! Only that module may rely on it.

mod history;
mod job;
mod log;
mod run;
mod team;

pub use job::{Ending, Job};
pub use log::take_log;
pub use run::{Given, Outcome, Session};
pub use team::GivenTeam;

pub use super::Failure;
pub use super::caller::Product;

/// What a failure asks about a file, as a JSON list.
pub fn questions(failure: &Failure) -> String {
    let questions =
        if let Failure::Input(error) = failure { error.questions() } else { Vec::new() };
    serde_json::to_string(&questions).expect("questions are plain data")
}

fn lost() -> Failure {
    Failure::Other("the run ended with a panic, which is a bug in ateam".to_owned())
}
