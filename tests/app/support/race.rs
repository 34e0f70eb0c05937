use std::sync::Barrier;
use std::thread;

use super::Form;

/// Sends the forms at once, and returns their statuses in ascending order.
pub fn race(forms: &[Form]) -> Vec<u16> {
    let start = Barrier::new(forms.len());
    let send = |form: &Form| {
        start.wait();
        form.submit().status
    };
    let mut statuses: Vec<u16> = thread::scope(|scope| {
        let threads: Vec<_> = forms.iter().map(|form| scope.spawn(move || send(form))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    statuses.sort_unstable();
    statuses
}
