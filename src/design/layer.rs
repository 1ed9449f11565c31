use geo_types::MultiPolygon;

use super::job::Job;
use super::rows::LayerComponents;
use super::{Area, Error, Findings, Length, Query};
use crate::layout::naming::numbers_in;
use crate::tech::explain_missing;

/// One layer or expression of a [`Design`](super::Design). Each method is short for a question of
/// its [`query`](Self::query), and fails as that does.
#[derive(Clone, Debug)]
pub struct DesignLayer(Query);

impl DesignLayer {
    /// A bare figure carries no warning, so a slip in a name must be an error here.
    pub(super) fn new(query: Query) -> Result<Self, Error> {
        Error::catch(|| {
            let query = query.refined_for(&query.layers);
            let mut job = Job::new(&query)?;
            let materials = job.materials()?;
            let is_known =
                |name: &String| job.layout.knows_layer(name) || numbers_in(name).is_some();
            let slips = materials.iter().filter(|it| !it.missing_layers().iter().all(is_known));
            explain_missing(&job.top()?, slips).map_or(Ok(()), |slip| Err(anyhow::Error::msg(slip)))
        })?;
        Ok(Self(query))
    }

    /// A query of just this layer, for a region or any other question.
    pub fn query(&self) -> Query {
        self.0.clone()
    }

    /// The area of the union.
    pub fn area(&self) -> Result<Area, Error> {
        Ok(self.0.area()?[0].area())
    }

    /// The length of the union's boundary, that of its holes included.
    pub fn perimeter(&self) -> Result<Length, Error> {
        Ok(self.0.area()?[0].perimeter())
    }

    /// The connected components, of which so many of the largest are `listed`.
    pub fn components(&self, listed: u64) -> Result<Findings<LayerComponents>, Error> {
        self.query().list(listed).components()
    }

    /// The merged polygons with their holes, in steps of the design's [grid](crate::layout::Layout::unit).
    pub fn polygons(&self) -> Result<MultiPolygon<i64>, Error> {
        Ok(self.0.polygons()?.rows.remove(0))
    }
}
