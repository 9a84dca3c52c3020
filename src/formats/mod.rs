//! Files to instances, and instances and results to files.
//!
//! The public readers take the native layouts with whole numbers. The command reads many more.

pub(crate) mod checkpoint;
mod collections;
mod flexible;
mod foreign;
pub mod jobshop;
mod json;
mod limits;
mod lines;
mod model;
mod output;
pub mod parallel;
mod recognise;
mod result;
pub(crate) mod sheet;
pub(crate) mod shop;
mod sketch;
mod source;
mod table;
pub mod tardiness;
#[cfg(test)]
mod tests;
mod text;
mod trace;

pub(crate) use limits::{MAX_INSTANCE_BYTES, MAX_RESULT_BYTES};
pub(crate) use model::{Found, Model};
pub(crate) use output::Output;
pub(crate) use recognise::recognise;
pub(crate) use result::Claim;
pub(crate) use source::Hints;
pub(crate) use table::{Role, parse_column};
pub(crate) use text::{read_bytes, read_text};
pub(crate) use trace::Trace;

type Result<T> = std::result::Result<T, crate::InputError>;

/// Gives bytes to every reader, for the fuzzer and the property tests. True if they are an instance.
#[doc(hidden)]
pub fn probe(bytes: &[u8]) -> bool {
    drop(checkpoint::parse("", bytes, ""));
    if let Ok(text) = std::str::from_utf8(bytes) {
        drop(Claim::parse("", text, &crate::report::Legend::default()));
    }
    let guided = Hints { machines: Some(2), pick: Some("1".to_owned()), ..Hints::default() };
    [Hints::default(), guided].iter().any(|hints| recognise("", bytes.to_vec(), hints).is_ok())
}
