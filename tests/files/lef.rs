//! What a design takes from its LEF files.

use crate::def::{LEF, with_lefs};
use crate::support::*;

/// A wire along x and one along y, each 100 long.
const WIRES: &str =
    "NETS 1 ; - n + ROUTED m1 ( 0 0 ) ( 100 * ) NEW m1 ( 500 0 ) ( * 100 ) ; END NETS";
const COMPONENT: &str = "COMPONENTS 1 ; - u c + PLACED ( 0 0 ) N ; END COMPONENTS";

#[test]
fn an_end_may_lack_its_name() {
    let lef = "UNITS DATABASE MICRONS 1000 ; END\nSITE s SIZE 1 BY 1 ; END
        LAYER m1 WIDTH 0.01 ; END\nNONDEFAULTRULE w LAYER m1 WIDTH 0.3 ; END m1\nEND
        MACRO c SIZE 1 BY 1 ; PIN a PORT LAYER m2 ; RECT 0 0 0.001 0.002 ; END END END\nEND";
    let layout = with_lefs(&[lef], &format!("{COMPONENT} {WIRES}")).unwrap();
    assert_boxes(&layout, "m1", &[[-5, -5, 105, 5], [495, -5, 505, 105]]);
    assert_boxes(&layout, "m2", &[[0, 0, 1, 2]]);
}

#[test]
fn a_wrong_end_is_refused() {
    let misnamed = with_lefs(&["LAYER m1 WIDTH 0.01 ;\nEND m2"], WIRES).unwrap_err();
    assert_mentions(misnamed, &["line 2", "where m1 should"]);
    let early = "MACRO c SIZE 1 BY 1 ; OBS LAYER m1 ; END\nRECT 0 0 1 1 ; END c";
    assert_mentions(with_lefs(&[LEF, early], COMPONENT).unwrap_err(), &["line 2", "RECT"]);
}
