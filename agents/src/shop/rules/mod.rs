//! A plant's rules. Each has a file that validates it and lowers it to primitives.

mod after;
mod blocking;
mod changeovers;
mod deadline;
mod earliest_end;
mod fixed_start;
mod links;
mod lots;
mod lowering;
mod max_lag;
mod objective;
mod options;
mod release;
mod shifts;
mod source;

pub(super) use changeovers::SetupTimes;
pub(super) use fixed_start::refuse_clashes;
pub(super) use lowering::Lowering;
pub(super) use objective::refuse_overflow;
pub(super) use source::Source;

use super::Plant;
use crate::InvalidInstance;

type Lowered = Result<(), InvalidInstance>;

/// In the order in which they are lowered. A rule may use what those before it have made.
pub(super) const RULES: &[fn(&Plant, &mut Lowering) -> Lowered] = &[
    shifts::lower,
    options::lower,
    changeovers::lower,
    after::lower,
    release::lower,
    fixed_start::lower,
    deadline::lower,
    earliest_end::lower,
    lots::lower,
    max_lag::lower,
    blocking::lower,
    links::lower,
    objective::lower,
];
