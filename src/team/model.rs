//! An instance without its problem's type.

use std::sync::Arc;

use ateam_agents::{AnyMessage, Objective, Row, Size, Violation};

use crate::config::Profile;
use crate::memory::AnySolution;
use crate::record::Legend;

/// A solution as its problem encodes it.
pub(crate) type Encoded = Vec<Vec<usize>>;

/// The methods are those of [`Problem`].
pub(super) trait Model: Send + Sync {
    fn name(&self) -> &'static str;
    fn size(&self) -> Size;
    fn profile(&self) -> Profile;
    fn lower_bound(&self) -> Objective;
    fn quick_solution(&self) -> Arc<dyn AnySolution>;
    fn rows(&self, solution: &dyn AnySolution) -> Vec<Row>;
    fn check(&self, rows: &[Row]) -> Result<Objective, Violation>;
    fn violations(&self, rows: &[Row]) -> Vec<Violation>;
    fn measures(&self, rows: &[Row]) -> Vec<(&'static str, i64)>;
    fn adopt(&self, rows: &[Row]) -> Option<Arc<dyn AnySolution>>;
    fn partial_rows(&self, partial: &AnyMessage) -> Option<Vec<Row>>;
    fn adopt_partial(&self, rows: &[Row]) -> Result<AnyMessage, Violation>;
    fn encode(&self, solution: &dyn AnySolution) -> Encoded;
    fn decode(&self, lists: &Encoded) -> Option<Arc<dyn AnySolution>>;
    /// The instance as JSON, unless its problem has no such layout.
    fn json(&self, legend: &Legend) -> Option<String>;
}
