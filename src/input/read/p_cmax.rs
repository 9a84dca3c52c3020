//! `p p_cmax JOBS MACHINES`, the times, and a closing 0.

use ateam_agents::Problem;
use ateam_agents::unrelated::Unrelated;

use crate::input::Result;
use crate::input::decode::lines::{Line, Lines};
use crate::input::description::{Description, On};

/// `header` is what follows `p p_cmax`.
pub(super) fn read<'a>(header: Line<'a>, lines: Lines<'a>) -> Result<Description<'a>> {
    let [jobs @ (1..), machines @ (1..)] = header.wholes()?[..] else {
        return Err(header.error("write the header as `p p_cmax JOBS MACHINES`"));
    };
    let mut plant =
        Description { machines, ..Description::new(header.place, Some(Unrelated::NAME)) };
    for line in lines.filter(|line| line.words().next() != Some("c")) {
        line.words().try_for_each(|word| line.push(word, &mut plant.times))?;
    }
    plant.times.values.pop_if(|last| *last == 0);
    let found = plant.times.values.len();
    if found != jobs {
        return Err(header.error(format!(
            "the header gives {jobs} jobs, but {found} times follow: correct one of them"
        )));
    }
    (0..jobs).for_each(|_| _ = plant.add_single(header.place, On::Any));
    Ok(plant)
}
