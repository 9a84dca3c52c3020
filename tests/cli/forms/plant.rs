//! A random plant, and the instance that it means, worked out apart from any reader.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::support::*;

/// Time 0 is Monday, 11 January 2027, at 0:00. All times are minutes.
pub const START: &str = "--plan-start 2027-01-11T00:00";
pub const DAY: i64 = 1440;

/// Closed time is compared up to here.
const HORIZON: i64 = 14 * DAY;

pub const MACHINES: [&str; 5] = ["Saw", "Mill 1", "Mill 2", "Fräse", "Oven"];
pub const CENTRES: [(&str, &[usize]); 4] =
    [("Sawing", &[0]), ("Milling", &[1, 2]), ("Routing bay", &[3]), ("Heating", &[4])];
pub const PRODUCTS: [&str; 3] = ["Lid", "Base", "Gehäuse"];

pub struct Step {
    pub centre: usize,
    pub setup: i64,
    /// For a piece.
    pub run: i64,
}

pub struct Order {
    pub name: String,
    pub product: usize,
    pub quantity: i64,
    pub release: i64,
    /// It is due at this day's end.
    pub due_day: i64,
    pub weight: i64,
}

pub struct Plant {
    pub routings: Vec<Vec<Step>>,
    pub orders: Vec<Order>,
    /// From Monday to Friday. It may end on the next day.
    pub shift: [i64; 2],
    /// The oven's.
    pub downtime: [i64; 2],
    /// The saw's, by the product before and the one after.
    pub changeovers: [[i64; 3]; 3],
}

impl Plant {
    /// Each product is ordered, and starts on the saw. The first visits every work centre.
    pub fn random(seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let mut draw = |least: i64, most: i64| rng.random_range(least..=most);
        let mut routings = Vec::new();
        for product in 0..3 {
            let step = |place| Step {
                centre: if product == 0 || place == 0 { place } else { draw(0, 3) } as usize,
                setup: 15 * draw(0, 4),
                run: 3 * draw(1, 9),
            };
            routings.push((0..4 - product).map(step).collect());
        }
        let count = draw(3, 6) as usize;
        let order = |index| Order {
            name: format!("SO-{}", 101 + index),
            product: index % 3,
            quantity: draw(2, 40),
            release: 30 * draw(0, 100),
            due_day: draw(2, 12),
            weight: draw(1, 3),
        };
        let orders = (0..count).map(order).collect();
        let (opens, stops) = (60 * draw(5, 22), 30 * draw(0, 200));
        Self {
            routings,
            orders,
            shift: [opens, opens + 30 * draw(8, 20)],
            downtime: [stops, stops + 30 * draw(1, 90)],
            changeovers: [0, 1, 2]
                .map(|from| [0, 1, 2].map(|to| i64::from(from != to) * 15 * draw(1, 6))),
        }
    }

    /// In the form of [`canonical`].
    pub fn meaning(&self) -> Value {
        let is_closed = |machine: usize, minute: i64| {
            let works = |day: i64| {
                day.rem_euclid(7) < 5
                    && (self.shift[0]..self.shift[1]).contains(&(minute - day * DAY))
            };
            !works(minute / DAY) && !works(minute / DAY - 1)
                || machine == 4 && (self.downtime[0]..self.downtime[1]).contains(&minute)
        };
        let machine = |(index, name): (usize, &str)| {
            let pairs =
                (0..9).map(|pair| [pair / 3, pair % 3]).filter(|[a, b]| a != b && index == 0);
            let setups = pairs.map(|[a, b]| {
                (format!("{} to {}", PRODUCTS[a], PRODUCTS[b]), json!(self.changeovers[a][b]))
            });
            let closed = chart(|minute| is_closed(index, minute));
            (name.to_owned(), json!({ "closed": closed, "setups": Value::from_iter(setups) }))
        };
        let job = |order: &Order| {
            let options = |step: &Step| {
                let time = step.setup + order.quantity * step.run;
                Value::from_iter(CENTRES[step.centre].1.iter().map(|&one| (MACHINES[one], time)))
            };
            let facts = json!({
                "family": PRODUCTS[order.product],
                "release": order.release,
                "due": (order.due_day + 1) * DAY,
                "weight": order.weight,
                "operations": Value::from_iter(self.routings[order.product].iter().map(options)),
            });
            (order.name.clone(), facts)
        };
        json!({
            "machines": Value::from_iter(MACHINES.into_iter().enumerate().map(machine)),
            "jobs": Value::from_iter(self.orders.iter().map(job)),
        })
    }
}

/// A sign for each half hour.
fn chart(is_closed: impl Fn(i64) -> bool) -> String {
    (0..HORIZON).step_by(30).map(|minute| if is_closed(minute) { '.' } else { '#' }).collect()
}

/// The machines and times of a job that `inspect --json` shows.
pub fn operations(job: &Value) -> Value {
    let options = |operation: &Value| {
        let all = operation.get("options").map_or(std::slice::from_ref(operation), list);
        Value::from_iter(all.iter().map(|one| (text(&one["machine"]), one["duration"].clone())))
    };
    list(&job["operations"]).iter().map(options).collect()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

/// A shop by its names, without their order and with its defaults filled in.
pub fn canonical(shop: &Value) -> Value {
    let machine = |machine: &Value| {
        let is_closed = |minute| {
            list(&machine["closed"]).iter().any(|it| (int(&it[0])..int(&it[1])).contains(&minute))
        };
        let setups = machine.get("setups").map_or(&[][..], list).iter();
        let setups = setups.filter(|setup| setup["time"] != 0).map(|setup| {
            (format!("{} to {}", text(&setup["from"]), text(&setup["to"])), setup["time"].clone())
        });
        let facts = json!({ "closed": chart(is_closed), "setups": Value::from_iter(setups) });
        (text(&machine["name"]), facts)
    };
    let job = |job: &Value| {
        let facts = json!({
            "family": job["family"],
            "release": job["release"].as_i64().unwrap_or(0),
            "due": job["due"],
            "weight": job["weight"].as_i64().unwrap_or(1),
            "operations": operations(job),
        });
        (text(&job["name"]), facts)
    };
    json!({
        "machines": Value::from_iter(list(&shop["machines"]).iter().map(machine)),
        "jobs": Value::from_iter(list(&shop["jobs"]).iter().map(job)),
    })
}
