//! How much is read. Each limit is checked before anything is built for what passes it.

use super::decode::sheet::Sheet;

pub(crate) const MAX_INSTANCE_BYTES: u64 = 64 << 20;

/// In a file, in a workbook, and in the tables that they expand to.
pub(super) const MAX_NUMBERS: usize = 20_000_000;

/// In a text that is an instance.
pub(super) const MAX_LINES: usize = 5_000_000;

/// What a file may unpack to.
#[derive(Clone, Copy, Default)]
pub(super) enum Room {
    #[default]
    Instance = 1,
    /// A plan's workbook has every operation twice, with its dates and the user's further columns.
    Plan = 24,
}

impl Room {
    pub fn bytes(self) -> usize {
        (128 << 20) * self as usize
    }

    pub fn cells(self) -> usize {
        MAX_NUMBERS * self as usize
    }

    pub fn fault(self) -> String {
        let (size, cells) = (self.bytes() >> 20, self.cells());
        format!("it unpacks to more than the limit of {size} MiB or {cells} cells: split it")
    }

    pub fn holds(self, sheets: &[Sheet]) -> Result<(), String> {
        let sum = |part: usize| sheets.iter().map(|sheet| sheet.size()[part]).sum::<usize>();
        if sum(0) > self.cells() || sum(1) > self.bytes() { Err(self.fault()) } else { Ok(()) }
    }
}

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
