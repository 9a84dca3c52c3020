//! Any bytes give an instance, a result, a checkpoint, a team or an error, and never a panic.

#![no_main]

use ateam::agents::jobshop::JobShop;
use ateam::{Catalogue, Team, TeamFile};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ateam::probe(bytes);
    if let Ok(file) = TeamFile::parse("", &String::from_utf8_lossy(bytes)) {
        drop(Team::<JobShop>::new(file, Catalogue::default()));
    }
});
