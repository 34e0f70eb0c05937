use std::thread;
use std::time::Duration;

/// Waits until `found` has something. The limit only keeps a broken test from hanging.
#[track_caller]
pub fn eventually<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    for _ in 0..2400 {
        if let Some(value) = found() {
            return value;
        }
        thread::sleep(Duration::from_millis(50));
    }
    panic!("this never happened: {what}");
}
