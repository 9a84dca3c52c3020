//! A plant as tables of every shape, in every container and style.

use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rust_xlsxwriter::{Format, Workbook};

use super::plant::*;
use crate::support::*;

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Number(i64),
    /// In minutes, as the others are.
    Length(i64),
    Instant(i64),
    Day(i64),
    Hour(i64),
}
use Cell::*;

pub fn text(text: impl ToString) -> Cell {
    Text(text.to_string())
}

pub struct Table {
    /// In English and in German, parted by `=`, as each heading is. `@` stands for the unit.
    pub title: &'static str,
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

fn table(title: &'static str, headings: &'static str, rows: Vec<Vec<Cell>>) -> Table {
    Table { title, headings: headings.split(',').collect(), rows }
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Orders, routings and machines.
    Linked,
    /// A row for each operation, with its machines in one cell.
    Listed,
    /// A row for each machine of each operation.
    Alternatives,
    /// A column for each machine.
    Wide,
}

#[derive(Clone, Copy, Debug)]
pub enum Container {
    Blocks,
    Folder,
    Workbook,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Commas, ISO dates and minutes.
    Plain,
    /// German words in Windows-1252, semicolons, `11.01.2027`, and hours with a decimal comma.
    German,
    /// Tabs, `1/11/2027 2:00 PM`, and lengths such as `1:30`.
    American,
}

const ORDER: &str =
    "Order=Auftrag,Product=Artikel,Release=Freigabe,Due date=Liefertermin,Weight=Gewichtung";

pub fn tables(plant: &Plant, shape: Shape, has_matrix: bool) -> Vec<Table> {
    let facts = |order: &Order| {
        let (name, product) = (text(&order.name), text(PRODUCTS[order.product]));
        vec![name, product, Instant(order.release), Day(order.due_day * DAY), Number(order.weight)]
    };
    let mut work = table("Operations=Vorgänge", ORDER, Vec::new());
    let mut all = Vec::new();
    for order in &plant.orders {
        for (place, step) in (1..).zip(&plant.routings[order.product]) {
            let (machines, time) = (CENTRES[step.centre].1, step.setup + order.quantity * step.run);
            let names = machines.iter().map(|&machine| MACHINES[machine]);
            let parts = [Length(step.setup), Length(step.run), Number(order.quantity)];
            let on = |machine| if machines.contains(&machine) { Length(time) } else { text("") };
            let ends = match shape {
                Shape::Linked => vec![],
                Shape::Listed => {
                    vec![[&[text(names.collect::<Vec<_>>().join(", "))], &parts[..]].concat()]
                }
                Shape::Alternatives => names.map(|name| vec![text(name), Length(time)]).collect(),
                Shape::Wide => vec![(0..MACHINES.len()).map(on).collect()],
            };
            let row = |end| [facts(order), vec![Number(10 * place)], end].concat();
            work.rows.extend(ends.into_iter().map(row));
        }
    }
    let more = match shape {
        Shape::Linked => "Quantity=Menge",
        Shape::Listed => {
            "Step=Schritt,Machine=Maschine,Setup@=Rüstzeit@,Unit time@=Stückzeit@,Qty=Menge"
        }
        Shape::Alternatives => "Step=Schritt,Machine=Maschine,Duration@=Dauer@",
        Shape::Wide => "Step=Schritt,Saw,Mill 1,Mill 2,Fräse,Oven",
    };
    work.headings.extend(more.split(','));
    if let Shape::Linked = shape {
        let order = |order| [facts(order), vec![Number(order.quantity)]].concat();
        (work.title, work.rows) = ("Orders=Aufträge", plant.orders.iter().map(order).collect());
        all.extend(routings(plant));
    }
    all.insert(0, work);
    let ([opens, closes], [from, to]) = (plant.shift, plant.downtime);
    let shift = vec![text("Mo-Fr"), Hour(opens), Hour(closes % DAY)];
    all.push(table("Shifts=Schichten", "Days=Tage,From=Von,To=Bis", vec![shift]));
    let stop = vec![text("Oven"), Instant(from), Instant(to)];
    all.push(table("Downtime=Wartung", "Machine=Maschine,From=Von,To=Bis", vec![stop]));
    all.push(changeovers(plant, has_matrix));
    all
}

fn routings(plant: &Plant) -> [Table; 2] {
    let mut steps = Vec::new();
    for (product, routing) in PRODUCTS.iter().zip(&plant.routings) {
        steps.extend((1..).zip(routing).map(|(place, step): (i64, &Step)| {
            let centre = text(CENTRES[step.centre].0);
            vec![text(product), Number(place), centre, Length(step.setup), Length(step.run)]
        }));
    }
    let members = CENTRES.iter().flat_map(|(centre, machines)| {
        machines.iter().map(move |&machine| vec![text(MACHINES[machine]), text(centre)])
    });
    let headings = "Product=Artikel,Step=Schritt,Work center=Arbeitsplatz,Setup@=Rüstzeit@,Run time@=Stückzeit@";
    [
        table("Routings=Arbeitspläne", headings, steps),
        table("Machines=Maschinen", "Machine=Maschine,Work center=Arbeitsplatz", members.collect()),
    ]
}

fn changeovers(plant: &Plant, is_matrix: bool) -> Table {
    let rows = PRODUCTS.iter().zip(plant.changeovers);
    if is_matrix {
        let row = |(from, times): (_, [i64; 3])| [&[text(from)], &times.map(Length)[..]].concat();
        return table("Changeovers=Umrüsten", "Saw@,Lid,Base,Gehäuse", rows.map(row).collect());
    }
    let pairs = rows.flat_map(|(from, times)| {
        let listed = PRODUCTS.iter().zip(times).filter(|(_, time)| *time > 0);
        listed.map(move |(to, time)| vec![text("Saw"), text(from), text(to), Length(time)])
    });
    let headings = "Machine=Maschine,From=Von,To=Nach,Setup@=Rüstzeit@";
    table("Changeovers=Umrüsten", headings, pairs.collect())
}

impl Table {
    /// Its rows, and but for a matrix its columns, in any order.
    pub fn shuffle(&mut self, rng: &mut StdRng) {
        self.rows.shuffle(rng);
        for last in
            (1..self.headings.len()).filter(|_| self.headings[0] != "Saw@").collect::<Vec<_>>()
        {
            let other = rng.random_range(0..=last);
            self.headings.swap(last, other);
            self.rows.iter_mut().for_each(|row| row.swap(last, other));
        }
    }
}

impl Style {
    fn word(self, both: &str) -> String {
        let mut words = both.split('=');
        let word = if self == Self::German { words.next_back() } else { words.next() };
        word.unwrap().replace('@', [" (min)", " [Std]", ""][self as usize])
    }

    /// The unit of a machine's column, whose heading has none.
    pub fn options(self) -> &'static str {
        ["--time-unit min", "--time-unit h", "--date-order mdy"][self as usize]
    }

    fn show(self, cell: &Cell) -> String {
        let hour = |time: i64| match (self, time % DAY / 60, time % 60) {
            (Self::American, hour, minute) => {
                format!(
                    "{}:{minute:02} {}M",
                    (hour + 11) % 12 + 1,
                    if hour < 12 { 'A' } else { 'P' }
                )
            }
            (_, hour, minute) => format!("{hour:02}:{minute:02}"),
        };
        let day = |time: i64| match (self, 11 + time / DAY) {
            (Self::Plain, day) => format!("2027-01-{day}"),
            (Self::German, day) => format!("{day}.01.2027"),
            (Self::American, day) => format!("1/{day}/2027"),
        };
        match (cell, self) {
            (Text(text), _) => text.clone(),
            (Number(number), _) | (Length(number), Self::Plain) => number.to_string(),
            (&Length(time), Self::German) => (time as f64 / 60.0).to_string().replace('.', ","),
            (Length(time), Self::American) => format!("{}:{:02}", time / 60, time % 60),
            (&Instant(time), _) => format!("{} {}", day(time), hour(time)),
            (&Day(time), _) => day(time),
            (&Hour(time), _) => hour(time),
        }
    }

    fn csv(self, table: &Table) -> Vec<u8> {
        let mut csv =
            csv::WriterBuilder::new().delimiter(b",;\t"[self as usize]).from_writer(vec![]);
        csv.write_record(table.headings.iter().map(|heading| self.word(heading))).unwrap();
        for row in &table.rows {
            csv.write_record(row.iter().map(|cell| self.show(cell))).unwrap();
        }
        self.encoded(&String::from_utf8(csv.into_inner().unwrap()).unwrap())
    }

    fn encoded(self, text: &str) -> Vec<u8> {
        let page =
            if self == Self::German { encoding_rs::WINDOWS_1252 } else { encoding_rs::UTF_8 };
        page.encode(text).0.into_owned()
    }

    /// With typed cells.
    fn workbook(self, tables: &[Table]) -> Vec<u8> {
        let mut book = Workbook::new();
        for table in tables {
            let sheet = book.add_worksheet().set_name(self.word(table.title)).unwrap();
            sheet.write_row(0, 0, table.headings.iter().map(|heading| self.word(heading))).unwrap();
            for (line, row) in (1..).zip(&table.rows) {
                for (column, cell) in (0..).zip(row) {
                    let days = |time: i64| time as f64 / DAY as f64;
                    let (number, format) = match (cell, self) {
                        (Text(text), _) => {
                            sheet.write(line, column, text).unwrap();
                            continue;
                        }
                        (&Number(number), _) | (&Length(number), Self::Plain) => {
                            (number as f64, "0")
                        }
                        (&Length(time), Self::German) => (time as f64 / 60.0, r#"0.00 "Std""#),
                        (&Length(time), Self::American) => (days(time), "[h]:mm"),
                        (&Instant(time), _) => (46_398.0 + days(time), "yyyy-mm-dd hh:mm"),
                        (&Day(time), _) => (46_398.0 + days(time), "d-mmm-yy"),
                        (&Hour(time), _) => (days(time), "hh:mm"),
                    };
                    let format = Format::new().set_num_format(format);
                    sheet.write_with_format(line, column, number, &format).unwrap();
                }
            }
        }
        book.save_to_buffer().unwrap()
    }
}

/// Writes them as `plant`.
pub fn save(tables: &[Table], container: Container, style: Style) -> Folder {
    let folder = Folder::new();
    match container {
        Container::Workbook => folder.write("plant", style.workbook(tables)),
        Container::Blocks => {
            let title = |table: &Table| style.encoded(&format!("\n{}\n", style.word(table.title)));
            let blocks = tables.iter().flat_map(|table| [title(table), style.csv(table)]);
            folder.write("plant", blocks.flatten().collect::<Vec<_>>());
        }
        Container::Folder => {
            std::fs::create_dir(folder.path("plant")).unwrap();
            for table in tables {
                folder.write(&format!("plant/{}.csv", style.word(table.title)), style.csv(table));
            }
        }
    }
    folder
}
