//! This process's Prometheus metrics.

use parking_lot::Mutex;
use prometheus::core::Collector;
use prometheus::{
    HistogramOpts, HistogramVec, IntCounter, IntCounterVec, IntGauge, Opts, Registry, TextEncoder,
};

use crate::store::Database;

const LATENCY_BUCKETS: [f64; 12] =
    [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 2.5, 10.0];

pub struct Metrics {
    registry: Registry,
    /// `[denied, allowed]`.
    decisions: [IntCounter; 2],
    /// `[failed, succeeded]`.
    logins: [IntCounter; 2],
    pub refusals: IntCounter,
    /// Labelled by the kind of route.
    pub latency: HistogramVec,
    queries: IntCounter,
    /// The same count under its first name, which dashboards may still query.
    queries_gauge: IntGauge,
    pool_in_use: IntGauge,
    pool_size: IntGauge,
    scraping: Mutex<()>,
}

impl Metrics {
    pub fn new() -> prometheus::Result<Self> {
        let registry = Registry::new_custom(Some("portreeve".into()), None)?;
        fn add<C: Collector + Clone + 'static>(
            registry: &Registry,
            collector: prometheus::Result<C>,
        ) -> prometheus::Result<C> {
            collector.and_then(|it| registry.register(Box::new(it.clone())).map(|()| it))
        }
        let by_outcome = |name: &str, help: &str, outcomes: [&str; 2]| {
            add(&registry, IntCounterVec::new(Opts::new(name, help), &["outcome"]))
                .map(|all| outcomes.map(|it| all.with_label_values(&[it])))
        };
        let latency = HistogramOpts::new("request_duration_seconds", "Time to answer a request.")
            .buckets(LATENCY_BUCKETS.into());
        // Obsolete, but it was in a release, so dashboards may still query it.
        add(
            &registry,
            IntGauge::new("search_index_accounts", "Always 0: the database does the searching."),
        )?;
        Ok(Self {
            decisions: by_outcome(
                "decisions_total",
                "Answers to other software's questions.",
                ["deny", "allow"],
            )?,
            logins: by_outcome(
                "logins_total",
                "Sign-ins, and wrong passwords and codes.",
                ["failure", "success"],
            )?,
            refusals: add(
                &registry,
                IntCounter::new("refusals_total", "Refusals in the panel and its API."),
            )?,
            latency: add(&registry, HistogramVec::new(latency, &["kind"]))?,
            queries: add(
                &registry,
                IntCounter::new("database_queries_total", "Statements sent to the database."),
            )?,
            queries_gauge: add(
                &registry,
                IntGauge::new("database_queries", "The same as database_queries_total."),
            )?,
            pool_in_use: add(
                &registry,
                IntGauge::new("pool_connections_in_use", "Database connections in use."),
            )?,
            pool_size: add(
                &registry,
                IntGauge::new("pool_connections_max", "The most that there can be."),
            )?,

            scraping: Mutex::default(),
            registry,
        })
    }

    /// `answered` is `[denied, allowed]`.
    pub fn count_decisions(&self, answered: [u64; 2]) {
        self.decisions
            .iter()
            .zip(answered)
            .filter(|&(_, count)| count > 0)
            .for_each(|(counter, count)| counter.inc_by(count));
    }

    pub fn count_login(&self, succeeded: bool) {
        self.logins[usize::from(succeeded)].inc();
    }

    pub fn text(&self, database: &Database) -> String {
        let (in_use, size) = database.pool_use();
        self.pool_in_use.set(in_use.into());
        self.pool_size.set(size.into());

        // Two scrapes at once would otherwise both add the same difference.
        let _turn = self.scraping.lock();
        let sent = crate::store::db::statement_count::sent();
        self.queries.inc_by(sent.saturating_sub(self.queries.get()));
        self.queries_gauge.set(sent as i64);
        TextEncoder::new().encode_to_string(&self.registry.gather()).unwrap_or_default()
    }
}
