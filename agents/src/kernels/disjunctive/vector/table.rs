//! Heads and tails as a wavefront: a whole row of operations is timed at once.
//!
//! Each job and each machine has a lane, and an operation has a cell in both of its lanes, in one row. That is
//! below the rows of the operations before it. To time a row, each lane looks up the other lane of its cell,
//! takes the later of the two, and adds the cell's time. An empty cell looks up a spare lane, which stays 0.

use std::ops::{Deref, DerefMut};

use crate::kernels::vector::{Cpu, Item, Vector};

/// About what the rest of a scalar iteration costs more.
const FREE_LOOK_UPS: usize = 100;

/// The arrays have `stride` lanes a row: the jobs', and from `job_lanes` on the machines'.
pub struct Table<V: Vector> {
    pub job_lanes: usize,
    pub stride: usize,
    pub rows: usize,
    times: Aligned<V::Item>,
    partners: Aligned<V::Item>,
    /// Each lane's longest path above a row, and one more row for the whole.
    pub heads: Aligned<V::Item>,
    /// Each lane's longest path below a row.
    pub tails: Aligned<V::Item>,
    retime: fn(V::Cpu, &mut Self, usize, usize) -> Exits,
}

/// The makespan, and a bit for each job and each machine in whose lane a path that long ends.
#[derive(Clone, Copy, Default)]
pub struct Exits {
    pub makespan: i32,
    pub jobs: u128,
    pub machines: u128,
}

impl<V: Vector> Table<V> {
    /// `None` if the lanes are too few.
    pub fn new(jobs: usize, machines: usize) -> Option<Self> {
        let [jobs, machines] =
            [jobs, machines].map(|used| (used + 1).div_ceil(V::WIDTH).next_power_of_two());
        let retime = match (jobs, machines) {
            (1, 1) => retime::<V, 1, 1>,
            (1, 2) => retime::<V, 1, 2>,
            (1, 4) => retime::<V, 1, 4>,
            (2, 1) => retime::<V, 2, 1>,
            (2, 2) => retime::<V, 2, 2>,
            (2, 4) => retime::<V, 2, 4>,
            (4, 1) => retime::<V, 4, 1>,
            (4, 2) => retime::<V, 4, 2>,
            (4, 4) => retime::<V, 4, 4>,
            _ => return None,
        };
        Some(Self {
            job_lanes: jobs * V::WIDTH,
            stride: (jobs + machines) * V::WIDTH,
            rows: 0,
            times: Aligned::default(),
            partners: Aligned::default(),
            heads: Aligned::default(),
            tails: Aligned::default(),
            retime,
        })
    }

    /// Whether a cell's place fits 16 bits, and the look-ups are fewer than the operations that they time.
    pub fn suits(&self, rows: usize, operations: usize) -> bool {
        let look_ups = self.job_lanes / V::WIDTH * ((self.stride - self.job_lanes) / V::WIDTH);
        rows * self.stride <= 1 << 16 && rows * look_ups <= operations + FREE_LOOK_UPS
    }

    /// Starts again with empty rows, and with each lane's longest path before and after them.
    pub fn clear(&mut self, rows: usize, rim: &[[V::Item; 2]]) {
        self.rows = rows;
        let [of_job, of_machine] = self.spares();
        self.times.fill(rows * self.stride, V::Item::default());
        self.partners.fill(rows * self.stride, of_job);
        for row in self.partners.chunks_exact_mut(self.stride) {
            row[self.job_lanes..].fill(of_machine);
        }
        self.heads.fill((rows + 1) * self.stride, V::Item::default());
        self.tails.fill((rows + 1) * self.stride, V::Item::default());
        for (lane, &[head, tail]) in rim.iter().enumerate() {
            (self.heads[lane], self.tails[(rows - 1) * self.stride + lane]) = (head, tail);
        }
    }

    /// What an empty cell addresses, in a job's lane and in a machine's.
    #[inline(always)]
    fn spares(&self) -> [V::Item; 2] {
        [V::address(self.stride - self.job_lanes - 1), V::address(self.job_lanes - 1)]
    }

    /// Puts an operation in a row, and returns its cells.
    #[inline(always)]
    pub fn put(&mut self, row: usize, [job, machine]: [u8; 2], time: V::Item) -> [u16; 2] {
        let (job, machine) = (usize::from(job), usize::from(machine));
        let cells = [row * self.stride + job, row * self.stride + self.job_lanes + machine]
            .map(|cell| cell as u16);
        self.write(cells, [V::address(machine), V::address(job)], time);
        cells
    }

    #[inline(always)]
    pub fn erase(&mut self, cells: [u16; 2]) {
        self.write(cells, self.spares(), V::Item::default());
    }

    #[inline(always)]
    fn write(&mut self, cells: [u16; 2], partners: [V::Item; 2], time: V::Item) {
        let (all_times, all_partners) = (&mut *self.times, &mut *self.partners);
        for (cell, partner) in cells.into_iter().zip(partners) {
            (all_times[cell as usize], all_partners[cell as usize]) = (time, partner);
        }
    }

    /// Brings the heads and tails up to date, once the rows from `top` to `bottom` have changed.
    #[inline(always)]
    pub fn retime(&mut self, cpu: V::Cpu, top: usize, bottom: usize) -> Exits {
        (self.retime)(cpu, self, top, bottom)
    }
}

/// A row's times and partners, and where its result goes.
type Row<'a, T> = ((&'a [T], &'a [T]), &'a mut [T]);

/// Each lane's longest path so far, in `J` registers for the jobs and `M` for the machines.
#[derive(Clone, Copy)]
struct Front<V, const J: usize, const M: usize> {
    jobs: [V; J],
    machines: [V; M],
}

impl<V: Vector, const J: usize, const M: usize> Front<V, J, M> {
    const STRIDE: usize = (J + M) * V::WIDTH;

    #[inline(always)]
    fn load(cpu: V::Cpu, row: &[V::Item]) -> Self {
        let zero = V::splat(cpu, V::Item::default());
        let mut front = Self { jobs: [zero; J], machines: [zero; M] };
        for index in 0..J {
            front.jobs[index] = V::load(cpu, &row[index * V::WIDTH..]);
        }
        for index in 0..M {
            front.machines[index] = V::load(cpu, &row[(J + index) * V::WIDTH..]);
        }
        front
    }

    /// Takes in one more row, and stores the result.
    #[inline(always)]
    fn advance(&mut self, cpu: V::Cpu, ((times, partners), out): Row<'_, V::Item>) {
        let (old, times, partners) = (*self, Self::load(cpu, times), Self::load(cpu, partners));
        for index in 0..J {
            self.jobs[index] = partners.jobs[index].look_up(&old.machines).max(old.jobs[index])
                + times.jobs[index];
            self.jobs[index].store(&mut out[index * V::WIDTH..]);
        }
        for index in 0..M {
            self.machines[index] =
                partners.machines[index].look_up(&old.jobs).max(old.machines[index])
                    + times.machines[index];
            self.machines[index].store(&mut out[(J + index) * V::WIDTH..]);
        }
    }

    /// From the heads of the whole, and the tails after it.
    #[inline(always)]
    fn exits(mut self, cpu: V::Cpu, rim: Self) -> Exits {
        let mut longest = V::splat(cpu, V::Item::default());
        for index in 0..J {
            self.jobs[index] = self.jobs[index] + rim.jobs[index];
            longest = longest.max(self.jobs[index]);
        }
        for index in 0..M {
            self.machines[index] = self.machines[index] + rim.machines[index];
            longest = longest.max(self.machines[index]);
        }
        let makespan = longest.greatest();
        let mut exits = Exits { makespan: makespan.into(), jobs: 0, machines: 0 };
        for index in 0..J {
            exits.jobs |= u128::from(self.jobs[index].equal_bits(V::splat(cpu, makespan)))
                << (index * V::WIDTH);
        }
        for index in 0..M {
            exits.machines |= u128::from(self.machines[index].equal_bits(V::splat(cpu, makespan)))
                << (index * V::WIDTH);
        }
        exits
    }
}

fn retime<V: Vector, const J: usize, const M: usize>(
    cpu: V::Cpu,
    table: &mut Table<V>,
    top: usize,
    bottom: usize,
) -> Exits {
    cpu.run(
        #[inline(always)]
        || {
            let (stride, rows) = (Front::<V, J, M>::STRIDE, table.rows);
            let (times, partners) = (&*table.times, &*table.partners);
            let (all_heads, all_tails) = (&mut *table.heads, &mut *table.tails);
            let rim = Front::load(cpu, &all_tails[(rows - 1) * stride..]);
            let mut heads = Front::<V, J, M>::load(cpu, &all_heads[top * stride..]);
            let mut tails = Front::<V, J, M>::load(cpu, &all_tails[bottom * stride..]);
            let cells = |from: usize, to: usize| {
                let rows = from * stride..to * stride;
                times[rows.clone()].chunks_exact(stride).zip(partners[rows].chunks_exact(stride))
            };
            let mut down =
                cells(top, rows).zip(all_heads[(top + 1) * stride..].chunks_exact_mut(stride));
            let mut up =
                cells(1, bottom + 1).zip(all_tails[..bottom * stride].chunks_exact_mut(stride));
            // Each row waits for the one before, so the two passes take turns and fill each other's waits.
            for _ in 0..bottom.min(rows - top) {
                if let (Some(lower), Some(upper)) = (down.next(), up.next_back()) {
                    heads.advance(cpu, lower);
                    tails.advance(cpu, upper);
                }
            }
            for row in down {
                heads.advance(cpu, row);
            }
            while let Some(row) = up.next_back() {
                tails.advance(cpu, row);
            }
            heads.exits(cpu, rim)
        },
    )
}

/// Items that start at a cache line, so that no register's load spans two.
#[derive(Default)]
pub struct Aligned<T> {
    items: Vec<T>,
    start: usize,
}

impl<T: Item> Aligned<T> {
    const LINE: usize = 64;

    fn fill(&mut self, count: usize, item: T) {
        self.items.clear();
        self.items.reserve(count + Self::LINE);
        self.start = self.items.as_ptr().addr().wrapping_neg() % Self::LINE / size_of::<T>();
        self.items.resize(self.start + count, item);
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..]
    }
}
