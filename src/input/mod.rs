//! Files to instances.

mod collections;
mod flexible;
mod foreign;
pub mod jobshop;
mod json;
mod limits;
mod lines;
mod model;
pub mod parallel;
pub(crate) mod problems;
mod recognise;
mod result;
pub(crate) mod shop;
mod sketch;
mod source;
mod table;
pub mod tardiness;
#[cfg(test)]
mod tests;

pub(crate) use limits::MAX_INSTANCE_BYTES;
pub(crate) use model::{Found, Model};
pub(crate) use recognise::recognise;
pub(crate) use result::Claim;
pub(crate) use source::Hints;
pub(crate) use table::{Role, parse_column};

type Result<T> = std::result::Result<T, crate::InputError>;

/// Gives bytes to every reader, for the fuzzer and the property tests. True if they are an instance.
#[doc(hidden)]
pub fn probe(bytes: &[u8]) -> bool {
    drop(crate::store::checkpoint::parse("", bytes, ""));
    if let Ok(text) = std::str::from_utf8(bytes) {
        drop(Claim::parse("", text, &crate::record::Legend::default()));
    }
    let guided = Hints { machines: Some(2), pick: Some("1".to_owned()), ..Hints::default() };
    [Hints::default(), guided].iter().any(|hints| recognise("", bytes.to_vec(), hints).is_ok())
}
