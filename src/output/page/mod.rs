//! The page: one self-contained HTML file that follows a live run, or shows a past one.

mod history;
mod line;
mod lives;
mod names;
mod placements;
mod replay;

pub(crate) use history::History;
pub(crate) use replay::StoredResult;

use crate::output::gantt::escape;

const STYLE: &str = include_str!("web/page.css");
const BODY: &str = include_str!("web/page.html");
const SCRIPT: &str = concat!(
    include_str!("web/common.js"),
    include_str!("web/colours.js"),
    include_str!("web/clock.js"),
    include_str!("web/plots.js"),
    include_str!("web/lives.js"),
    include_str!("web/distances.js"),
    include_str!("web/shares.js"),
    include_str!("web/graph.js"),
    include_str!("web/gantt.js"),
    include_str!("web/tables.js"),
    include_str!("web/agents.js"),
    include_str!("web/memories.js"),
    include_str!("web/connection.js"),
    include_str!("web/messages.js"),
    include_str!("web/settings.js"),
    include_str!("web/controls.js"),
    include_str!("web/main.js"),
);

/// The version of the data in a kept page.
const FORMAT: u32 = 1;

/// The page that asks the API for its data.
pub(crate) fn live() -> String {
    document("ateam", BODY, SCRIPT)
}

/// The page of a past run. `result` is its JSON.
pub(crate) fn kept(title: &str, result: &str, objective_name: &str, history: &History) -> String {
    let (name, history) = (serde_json::json!(objective_name), serde_json::json!(history));
    let data = format!(
        r#"{{"format":{FORMAT},"objective_name":{name},"history":{history},"result":{result}}}"#
    );
    // In JSON a `<` can only be in a text, where this means the same and cannot end the element.
    let data = data.replace('<', "\\u003c");
    document(
        title,
        &format!("{BODY}<script type=\"application/json\" id=\"kept\">{data}</script>\n"),
        SCRIPT,
    )
}

/// A whole page, with the common style. The body and the script are trusted.
pub(crate) fn document(title: &str, body: &str, script: &str) -> String {
    // Should a name ever reach the page as markup, it could still neither run nor load anything.
    let nonce = format!("{:032x}", rand::random::<u128>());
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{STYLE}</style>
</head>
<body>
{body}<script nonce="{nonce}">
{script}</script>
</body>
</html>
"#,
        escape(title)
    )
}
