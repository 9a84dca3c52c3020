//! A short round trip where the way there and the way back differ: the asymmetric travelling salesman.
//!
//! It is an iterated local search. Its move exchanges two neighbouring stretches of the tour, which is the one
//! change of three legs that reverses nothing, and its kick is the double bridge (Martin, Otto and Felten, 1991).

use rand::RngExt;

use crate::{Rng, Time};

/// A leg may go only to one of this many nearest stops.
const NEAREST: usize = 10;

/// A kick moves three stretches of at most this many stops each.
const STRETCH: usize = 12;

pub(crate) struct Tour {
    /// The length of each leg, row by row. Its row's and its column's mean are taken off, which changes all
    /// tours alike and leaves what is special about a leg.
    legs: Vec<Time>,
    offset: Time,
    nearest: Vec<Vec<usize>>,
    stops: Vec<usize>,
    places: Vec<usize>,
    length: Time,
    /// The stops whose legs have changed since a move was looked for there.
    pending: Vec<usize>,
    /// Elementary operations so far.
    pub work: usize,
}

impl Tour {
    /// `legs` has a row for each of `count` stops. [`start`](Self::start) it before any other call.
    pub fn new(count: usize, mut legs: Vec<Time>) -> Self {
        let mut offset = 0;
        for [along, across] in [[1, count], [count, 1]] {
            for line in 0..count {
                let entries = || (0..count).map(|place| line * across + place * along);
                let mean = (entries().map(|entry| i128::from(legs[entry])).sum::<i128>()
                    / count as i128) as Time;
                entries().for_each(|entry| legs[entry] -= mean);
                offset += mean;
            }
        }
        let nearest = |from: usize| {
            let mut others = Vec::from_iter((0..count).filter(|&to| to != from));
            others.sort_unstable_by_key(|to| legs[from * count + to]);
            others[..NEAREST.min(count - 1)].to_vec()
        };
        let nearest = (0..count).map(nearest).collect();
        Self {
            legs,
            offset,
            nearest,
            stops: Vec::new(),
            places: vec![0; count],
            length: 0,
            pending: Vec::new(),
            work: 0,
        }
    }

    /// Takes these stops, and makes every move that shortens them.
    pub fn start(&mut self, stops: Vec<usize>) {
        self.pending.clone_from(&stops);
        self.stops = stops;
        self.settle();
    }

    pub fn stops(&self) -> &[usize] {
        &self.stops
    }

    pub fn length(&self) -> Time {
        self.length + self.offset
    }

    /// Kicks the tour and shortens it again. It is kept unless it is longer than before by more than `allowance`.
    pub fn kick(&mut self, allowance: f64, rng: &mut Rng) {
        let (count, kept, length) = (self.stops.len(), self.stops.clone(), self.length);
        if count < 4 {
            return;
        }
        let [a, b, c] = [(); 3].map(|()| rng.random_range(1..=STRETCH.min((count - 1) / 3)));
        self.stops.rotate_left(rng.random_range(0..count));
        let edges = [0, a - 1, a, a + b - 1, a + b, a + b + c - 1, count - 1];
        self.pending.extend(edges.map(|place| self.stops[place]));
        self.stops[..a + b + c].rotate_left(a + b);
        self.stops[c..a + b + c].rotate_left(a);
        self.settle();
        if (self.length - length) as f64 > allowance {
            (self.stops, self.length) = (kept, length);
        }
    }

    #[inline]
    fn leg(&self, from: usize, to: usize) -> Time {
        self.legs[from * self.places.len() + to]
    }

    fn settle(&mut self) {
        self.number();
        let following = self.stops.iter().cycle().skip(1);
        self.length = self.stops.iter().zip(following).map(|(&from, &to)| self.leg(from, to)).sum();
        while let Some(stop) = self.pending.pop() {
            self.improve(stop);
        }
    }

    fn number(&mut self) {
        self.stops.iter().enumerate().for_each(|(place, &stop)| self.places[stop] = place);
        self.work += 2 * self.stops.len();
    }

    /// Makes the first move that shortens the tour and gives `a` another successor.
    fn improve(&mut self, a: usize) {
        let (count, origin) = (self.stops.len(), self.places[a] + 1);
        // Places count from the stop after `a`.
        let place = |stop: usize| (self.places[stop] + count - origin) % count;
        let before = |stop: usize| self.stops[(self.places[stop] + count - 1) % count];
        let after_a = self.stops[origin % count];
        for &after_b in &self.nearest[a] {
            let (b, gain) = (before(after_b), self.leg(a, after_a) - self.leg(a, after_b));
            if gain <= 0 {
                break;
            }
            for &after_c in &self.nearest[b] {
                let (c, gain) =
                    (before(after_c), gain + self.leg(b, after_b) - self.leg(b, after_c));
                self.work += 10;
                if gain <= 0 {
                    break;
                }
                let gain = gain + self.leg(c, after_c) - self.leg(c, after_a);
                if gain > 0 && place(after_c) > place(after_b) {
                    let (middle, end) = (place(after_b), place(after_c));
                    self.stops.rotate_left(origin % count);
                    self.stops[..end].rotate_left(middle);
                    self.length -= gain;
                    self.pending.extend([a, b, c, after_a, after_b, after_c]);
                    return self.number();
                }
            }
        }
    }
}
