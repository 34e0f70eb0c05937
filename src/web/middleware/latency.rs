//! Times every request, labelled by the kind of route. Paths would give unbounded label values.

use std::time::Instant;

use actix_web::dev::{Service, ServiceRequest};
use prometheus::Histogram;

use crate::actions::Panel;

const KINDS: [(&str, &str); 5] = [
    ("/radius/", "radius"),
    ("/access/", "decision"),
    ("/auth/", "forward_auth"),
    ("/api/", "api"),
    ("", "page"),
];

#[derive(Clone)]
pub struct Latency([Histogram; KINDS.len()]);

impl Latency {
    pub fn of(panel: &Panel) -> Self {
        Self(KINDS.map(|(_, kind)| panel.metrics.latency.with_label_values(&[kind])))
    }

    pub fn time<S: Service<ServiceRequest>>(
        &self,
        request: ServiceRequest,
        service: &S,
    ) -> impl Future<Output = Result<S::Response, S::Error>> + use<S> {
        let kind = KINDS
            .iter()
            .position(|(prefix, _)| request.path().starts_with(prefix))
            .unwrap_or_default();
        let (histogram, start, answer) =
            (self.0[kind].clone(), Instant::now(), service.call(request));
        async move {
            let answer = answer.await;
            histogram.observe(start.elapsed().as_secs_f64());
            answer
        }
    }
}
