//! Deconstructors (section 4.2.2): two complete solutions to a partial one.

pub(super) mod bottleneck;
pub(super) mod coincidence;
