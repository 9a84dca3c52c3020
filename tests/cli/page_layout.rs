//! Nothing on a page is cut off, on a screen of 1280 × 800 or on paper.

use serde_json::json;

use crate::browser::{Browser, ENTER};
use crate::support::*;

/// Lists what must be scrolled, and every text or control that reaches beyond its cell, picture or section.
const CUT_OFF: &str = "
    const scrolls = (one) => one.scrollWidth > one.clientWidth + 1 || one.scrollHeight > one.clientHeight + 1;
    const boxes = [...document.querySelectorAll('div, section')].filter((one) => getComputedStyle(one).overflow !== 'visible');
    const overhangs = (one) => {
        const [inner, outer] = [one, one.parentElement.closest('svg, td, section, body')].map((one) => one.getBoundingClientRect());
        return inner.width && Math.max(outer.left - inner.left, inner.right - outer.right, outer.top - inner.top, inner.bottom - outer.bottom) > 2;
    };
    const parts = [...document.querySelectorAll('table, figure, canvas, :not(svg) > svg, :not(.figure *) > text, button, input, select, p, h1')];
    const cells = [...document.querySelectorAll('td, th')].filter((one) => one.scrollWidth > one.clientWidth + 1);
    const page = document.documentElement.scrollWidth > innerWidth ? [document.body] : [];
    return [...page, ...boxes.filter(scrolls), ...cells, ...parts.filter(overhangs)].map((one) => one.outerHTML.slice(0, 120))";

fn assert_whole(browser: &Browser) {
    assert_eq!(browser.run(CUT_OFF), json!([]), "on the screen");
    assert_eq!(browser.on_paper(|| browser.run(CUT_OFF)), json!([]), "on paper");
}

#[test]
#[ignore = "needs Chromium"]
fn a_large_team_its_report_and_a_study_fit_the_screen_and_the_paper() {
    let folder = Folder::with_ta21();
    let long = "a-name-that-goes-on-and-on".repeat(3);
    let mut team =
        folder.ok("teams jobshop-thesis").replace("[agent.si]", &format!("[agent.{long}]"));
    for number in 1..=14 {
        team += &format!(
            "[agent.builder-{number}]\nkind = 'mtpr'\nreads = 'partial'\nwrites = 'complete'\n"
        );
    }
    folder.write("team.toml", format!("shares = 'adaptive'\n{team}"));
    let run = folder.start(
        "run team.toml ta21.txt --threads 1 --listen --json --trace-decisions -o report.html",
    );
    folder.ok(&format!("ctl add memory.{long} holds=complete"));
    folder.ok(&format!("ctl set mtpr copies=3 writes=complete,{long}"));
    folder.ok("ctl set complete policy=d1");
    let browser = Browser::open(&folder, run.url());
    browser.await_text("#distances", &format!("{long}: "));
    browser.press("[aria-label='Edit mtpr']", ENTER);
    browser.press("[aria-label='Edit complete']", ENTER);
    browser.press("[aria-label='Remove partial']", ENTER);
    browser.await_text("#memories", "is in use by");
    browser.run("for (const part of document.querySelectorAll('details')) part.open = true");
    assert_whole(&browser);
    folder.ok("ctl stop");
    run.result();

    folder.ok("study synergy team.toml ta01.txt --steps 5 --seeds 2 -o study.html");
    // These have the most columns.
    let wide = "team.toml ta01.txt ta21.txt --steps 60 --deterministic --seeds 2 --target-gap 200";
    folder.ok(&format!("study policies {wide} -o policies.html"));
    folder.ok(&format!("study processors {wide} --values 1,4 -o processors.html"));
    for page in ["report.html", "study.html", "policies.html", "processors.html"] {
        browser.visit(&format!("file://{}", folder.path(page).display()));
        assert_whole(&browser);
    }
}
