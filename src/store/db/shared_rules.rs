//! The newest rules that this process has loaded, shared by all its transactions.

use std::sync::Arc;

use parking_lot::{Mutex, RwLock};

use crate::access::Rules;

pub struct Cache {
    rules: RwLock<Arc<Rules>>,
    /// Lets one thread reload while the others wait for its result.
    pub(in crate::store) reloading: Mutex<()>,
}

impl Default for Cache {
    fn default() -> Self {
        let never_loaded = Rules { revision: i64::MIN / 2, ..Rules::default() };

        Self { rules: RwLock::new(Arc::new(never_loaded)), reloading: Mutex::default() }
    }
}

impl Cache {
    pub fn current(&self) -> Arc<Rules> {
        self.rules.read().clone()
    }

    pub fn replace(&self, rules: &Arc<Rules>) {
        *self.rules.write() = rules.clone();
    }

    /// Keeps `rules` if they are newer.
    pub fn offer(&self, rules: &Arc<Rules>) {
        let mut current = self.rules.write();
        if current.revision < rules.revision {
            *current = rules.clone();
        }
    }
}
