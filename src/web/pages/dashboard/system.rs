//! System stats of the machine that serves this request. Unavailable values are omitted.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::actions::Panel;
use crate::domain::text;

pub fn metrics(panel: &Panel) -> Vec<(&'static str, String)> {
    let cores = text::count(std::thread::available_parallelism().map_or(1, usize::from), "core");
    let load = System::load_average()
        .map(|it| format!("{:.2}, {:.2}, {:.2} on {cores}", it.one, it.five, it.fifteen));
    let mut metrics: Vec<_> = load.map(|load| ("Load", load)).into_iter().collect();
    metrics.extend(System::new().map(memory).unwrap_or_default());
    let (in_use, pool) = panel.pool_use();
    metrics.push(("Connections", format!("{in_use} of {pool} to the database in use")));
    metrics.push(("Version", env!("CARGO_PKG_VERSION").into()));
    metrics
}

fn memory(mut system: System) -> Vec<(&'static str, String)> {
    let (own, mebibytes) = (sysinfo::get_current_pid().ok(), |bytes: u64| bytes / 1024 / 1024);
    system.refresh_memory();
    system.refresh_processes_specifics(
        ProcessesToUpdate::Some(own.as_slice()),
        false,
        ProcessRefreshKind::nothing().with_memory().without_tasks(),
    );
    let machine = (
        "Memory",
        format!(
            "{} of {} MiB in use",
            mebibytes(system.used_memory()),
            mebibytes(system.total_memory())
        ),
    );
    let panel = own.and_then(|own| system.process(own)).map(|process| {
        let (hours, minutes) = (process.run_time() / 3600, process.run_time() / 60 % 60);
        (
            "The panel",
            format!("{} MiB, up for {hours} h {minutes} min", mebibytes(process.memory())),
        )
    });
    [machine].into_iter().chain(panel).collect()
}
