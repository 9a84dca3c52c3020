//! A slow way to a server on loopback.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread::{sleep, spawn};
use std::time::{Duration, Instant};

pub struct Proxy {
    pub port: u16,
    /// In milliseconds.
    round_trip: Arc<AtomicU64>,
}

impl Proxy {
    pub fn new(server: u16, round_trip: u64) -> Self {
        Self::at(0, server, round_trip)
    }

    pub fn at(port: u16, server: u16, round_trip: u64) -> Self {
        Self::watching(port, server, round_trip, |_| ())
    }

    /// What a client sends waits until `watch` has seen it.
    pub fn watching(
        port: u16,
        server: u16,
        round_trip: u64,
        watch: impl Fn(&[u8]) + Clone + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind(("127.0.0.1", port)).unwrap();
        let (port, round_trip) =
            (listener.local_addr().unwrap().port(), Arc::new(round_trip.into()));
        let shared = Arc::clone(&round_trip);
        spawn(move || {
            for near in listener.incoming().map_while(Result::ok) {
                if let Ok(far) = TcpStream::connect(("127.0.0.1", server)) {
                    relay(&near, &far, Arc::clone(&shared), watch.clone());
                    relay(&far, &near, Arc::clone(&shared), |_| ());
                }
            }
        });
        Self { port, round_trip }
    }

    pub fn set_round_trip(&self, milliseconds: u64) {
        self.round_trip.store(milliseconds, Relaxed);
    }
}

fn relay(
    from: &TcpStream,
    to: &TcpStream,
    round_trip: Arc<AtomicU64>,
    watch: impl Fn(&[u8]) + Send + 'static,
) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    let (sender, pieces) = mpsc::channel();
    spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            watch(&buffer[..count]);
            let due = Instant::now() + Duration::from_millis(round_trip.load(Relaxed)) / 2;
            let _ = sender.send((due, buffer[..count].to_vec()));
        }
    });
    spawn(move || {
        let _ = to.set_nodelay(true);
        let _ = pieces.iter().try_for_each(|(due, piece)| {
            sleep(due.saturating_duration_since(Instant::now()));
            to.write_all(&piece)
        });
        let _ = to.shutdown(Shutdown::Both);
    });
}
