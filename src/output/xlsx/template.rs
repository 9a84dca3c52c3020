//! A small plant with every kind of table, for a planner to overwrite.

use jiff::civil::{DateTime, Time};
use rust_xlsxwriter::XlsxError;

use super::book::{Book, Cell};
use crate::input::fields::FIELDS;

/// Each sheet's name, and its rows with `|` between their cells.
const SHEETS: [(&str, &str); 8] = [
    ("Orders", "\
Order|Product|Quantity|Release|Due|Weight|Customer
SO-201|Hinge|200||2027-01-06|1|Door plant
SO-202|Bracket|150||2027-01-05|2|Rack plant
SO-203|Cover|60||2027-01-05 10:00|3|Rack plant
SO-204|Hinge|80|2027-01-05|2027-01-06|1|Spares
SO-205|Bracket|90|2027-01-05 10:00|2027-01-07|1|Door plant
SO-206|Cover|120||2027-01-07|1|Spares"),
    ("Routings", "\
Product|Step|Description|Work center|Setup (min)|Run (min/pc)|Wait after (min)|Worker
Bracket|10|Cut|Cutting|10|1.2
Bracket|20|Bend|Bending|20|1.5
Bracket|30|Paint|Painting|10|0.8
Cover|10|Cut|Cutting|10|3
Cover|20|Bend|Bending|25|2
Cover|30|Weld|Welding|15|4|30|Welder
Cover|40|Paint|Painting|10|1.5
Hinge|10|Cut|Cutting|10|0.8
Hinge|20|Bend|Bending|15|1
Hinge|30|Weld|Welding|10|1.5||Welder"),
    ("Machines", "\
Machine|Work center
Laser 1|Cutting
Laser 2|Cutting
Press brake|Bending
Weld bay 1|Welding
Weld bay 2|Welding
Paint booth|Painting"),
    ("Shifts", "\
Machine|Days|From|To
|Mon-Fri|07:00|12:00
|Mon-Fri|12:30|15:30"),
    ("Downtime", "\
Machine|From|To|Note
Laser 2|2027-01-04 07:00|2027-01-04 11:00|New lens"),
    ("Changeovers", "\
Machine|From|To|Setup (min)
Paint booth|Bracket|Cover|30
Paint booth|Cover|Bracket|45"),
    ("Settings", "\
Setting|Value
Plan start|2027-01-04 07:00
Objective|tardiness=100, makespan=1, setup_time=1"),
    ("Help", "\
Where|How to fill it in
Orders|A row for each order. A due date without a time is the end of that day. Weight is how much its lateness counts.
Routings|A row for each step of a product. It takes its setup plus the quantity times its run time.
Machines|Any machine of a step's work center can do the step.
Shifts|The open hours of every week. No machine means all of them.
Downtime|When a machine is closed besides.
Changeovers|The time to change a machine from one product to another, on top of the step's setup.
Settings|When the plan starts, and what it minimises. When the command asks a question, put the answer here: the line of options as it is, or a row such as Ignore and Colour.
Every sheet|Delete the sheets and columns that you do not need. Customers, descriptions, remarks and prices come along into the plan. The command asks about any other column that is not listed below."),
];

pub(crate) fn template() -> Result<Vec<u8>, XlsxError> {
    let mut book = Book::default();
    let fields = FIELDS.iter().filter(|field| !field.headings[0].is_empty()).map(|field| {
        let (heading, tables) = (field.heading(), field.tables_in_words());
        format!("\nThe column {heading}|{} Sheets: {tables}.", field.about)
    });
    let fields: String = fields.collect();
    for (name, text) in SHEETS {
        let text = [text, if name == "Help" { &fields } else { "" }].concat();
        let mut rows = text.lines().map(|line| line.split('|'));
        let headings: Vec<String> = rows.next().into_iter().flatten().map(str::to_owned).collect();
        book.add(name, &headings, rows.map(|cells| (cells.map(typed).collect(), false)))?;
    }
    book.bytes()
}

fn typed(text: &str) -> Cell {
    match (text.parse(), text.parse::<DateTime>(), text.parse::<Time>()) {
        _ if text.is_empty() => Cell::Empty,
        (Ok(number), ..) => Cell::Number(number),
        (_, Ok(date), _) if text.contains(':') => Cell::Date(date),
        (_, Ok(date), _) => Cell::Day(date),
        (.., Ok(time)) => {
            Cell::Hour(time.duration_since(Time::midnight()).as_secs_f64() / 86_400.0)
        }
        _ => Cell::Text(text.to_owned()),
    }
}
