//! The process of an external agent: its pipes, its time and its end. It knows nothing of a team.

mod family;
mod keeper;
mod link;
mod log;
mod pipes;
mod process;

pub(super) use keeper::{Keeper, Keepers};
pub(super) use link::{Link, Parting};
pub(super) use pipes::Heard;
