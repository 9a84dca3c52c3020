//! The command's options where there is no command: in Python, in a program, or in a table of settings.

use std::ffi::OsString;

/// The fault is clap's message, on one line.
pub(crate) fn parse<A: clap::Args, T: Into<OsString> + Clone>(
    options: impl IntoIterator<Item = T>,
) -> Result<A, String> {
    let command = clap::Command::new("ateam").no_binary_name(true).disable_help_flag(true);
    let matches = A::augment_args(command).try_get_matches_from(options);
    matches.and_then(|matches| A::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let lines = text.lines().take_while(|line| !line.starts_with("Usage:")).map(str::trim);
        let message = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("; ");
        message.trim_start_matches("error: ").replace(":; ", ": ")
    })
}
