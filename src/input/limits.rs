//! How much is read. Each limit is checked before anything is built for what passes it.

pub(crate) const MAX_INSTANCE_BYTES: u64 = 64 << 20;

/// In a file, in a workbook, and in the tables that they expand to.
pub(super) const MAX_NUMBERS: usize = 20_000_000;

/// In a text that is an instance.
pub(super) const MAX_LINES: usize = 5_000_000;

pub(super) const MAX_UNPACKED_BYTES: u64 = 128 << 20;

/// Of JSON's lists and objects.
pub(super) const MAX_DEPTH: usize = 64;

/// Refuses a text with too many lines or words.
pub(super) fn check_text(text: &str) -> Result<(), String> {
    let is_gap = |byte: &u8| matches!(byte, 0..=b' ' | b',' | b';');
    let bytes = text.as_bytes();
    if bytes.iter().filter(|&&byte| byte == b'\n').count() > MAX_LINES {
        return Err(format!("the file has more lines than the limit of {MAX_LINES}: split it"));
    }
    if bytes.array_windows().filter(|[a, b]| is_gap(a) & !is_gap(b)).count() >= MAX_NUMBERS {
        return Err(format!("the file has more numbers than the limit of {MAX_NUMBERS}: split it"));
    }
    Ok(())
}

/// The entries of a table with these sides, unless they are too many.
pub(super) fn entries(sides: &[usize]) -> Result<usize, String> {
    let entries = sides.iter().fold(1usize, |product, &side| product.saturating_mul(side));
    if entries > MAX_NUMBERS {
        let sides: Vec<_> = sides.iter().map(usize::to_string).collect();
        return Err(format!(
            "{} times are too many: the limit is {MAX_NUMBERS}",
            sides.join(" × ")
        ));
    }
    Ok(entries)
}

/// A shop's machines or workers, unless they are too many.
pub(super) fn machines(count: usize) -> Result<usize, String> {
    const MOST: usize = ateam_agents::jobshop::JobShop::MAX_MACHINES;
    if count > MOST {
        return Err(format!("{count} are too many: the limit is {MOST}"));
    }
    Ok(count)
}
