//! Finding the box columns of a data frame. A frame has no options, so ambiguity is an error.

use super::columns::{Form, Header};
use super::headings::{
    CENTRES, CORNERS, DATATYPES, Heading, KNOWN_HEADERS, LAYERS, ORIGINS, Relevance, SIZES,
};

/// Names of corners that are too vague to distinguish a header from the other lines of a file.
const VAGUE_CORNERS: &str = "x y x1 y1, x y x2 y2, xa ya xb yb, ax ay bx by, l b r t, \
    xstart ystart xend yend, startx starty endx endy, xtl ytl xbr ybr, tlx tly brx bry, \
    xleft ybottom xright ytop, topleftx toplefty bottomrightx bottomrighty, \
    west south east north, minlon minlat maxlon maxlat, lonmin latmin lonmax latmax";
/// A heading that contains one of these may name an axis, a side or a size.
const HINTS: &str = "x y left right top bottom wid height size len span west east north south lon \
    lat row min start end";

/// The positions of a box's four numbers among the headings, and their form: `xyxy`, `xywh` or
/// `cxcywh`. `None` means that there are four headings without geometric meaning, to be taken in
/// order.
///
/// # Errors
/// If the headings name no box or several, or another of them may bear on the geometry.
pub fn box_columns(names: &[String]) -> Result<Option<([usize; 4], &'static str)>, String> {
    let headings: Vec<_> = names.iter().map(|name| Heading::new(name)).collect();
    let mut readings: Vec<_> = read(&headings, ["", ""]).into_iter().collect();
    if readings.is_empty() {
        readings.extend(affixes(&headings).filter_map(|affixes| read(&headings, affixes)));
    }
    let refuse = |problem: &str| Err(format!("the columns {} {problem}", names.join(", ")));
    let is_geometric = |heading: &Heading| heading.relevance() == Relevance::Geometric;
    let Some((header, numbers, form)) = readings.first() else {
        let speaks = |heading: &Heading| {
            let word = heading.word.replace("box", "");
            is_geometric(heading) || HINTS.split(' ').any(|hint| word.contains(hint))
        };
        if names.len() == 4 && !headings.iter().any(speaks) {
            return Ok(None);
        }
        return refuse(&format!("name no box; the columns of boxes are {KNOWN_HEADERS}"));
    };
    let is_repeated =
        |&at: &usize| header.0.iter().filter(|other| other.word == header.0[at].word).count() > 1;
    if readings.iter().any(|other| other.1 != *numbers) || numbers.iter().any(is_repeated) {
        return refuse("name more than one box; select the four of one");
    }
    if let Some([first, other]) = header.mixed_units(*numbers) {
        return refuse(&format!("mix the units {first} and {other}"));
    }
    // An extra size column is an image's size, or repeats what the corners say.
    let harmless = [SIZES.as_flattened(), &LAYERS, &DATATYPES].concat();
    let may_matter = |at: &usize| {
        let is_harmless =
            [&headings, &header.0].iter().any(|it| harmless.contains(&&*it[*at].word));
        !numbers.contains(at) && is_geometric(&headings[*at]) && !is_harmless
    };
    if let Some(at) = (0..names.len()).find(may_matter) {
        let name = &names[at];
        return Err(format!("the column {name} may bear on the geometry; drop it if it does not"));
    }
    let form = match form {
        Form::Corners => "xyxy",
        Form::CornerAndSize => "xywh",
        Form::CentreAndSize => "cxcywh",
    };
    Ok(Some((*numbers, form)))
}

/// The box of the headings that have a prefix and a suffix, and the header without those affixes.
fn read(headings: &[Heading], [prefix, suffix]: [&str; 2]) -> Option<(Header, [usize; 4], Form)> {
    let mut header = Header(headings.to_vec());
    for Heading { word, .. } in &mut header.0 {
        *word =
            word.strip_prefix(prefix).and_then(|it| it.strip_suffix(suffix)).unwrap_or("").into();
    }
    let vague = |words: &str| header.find_all(Vec::from_iter(words.split(' ')).try_into().ok()?);
    let vague = || Some((VAGUE_CORNERS.split(", ").find_map(vague)?, Form::Corners));
    let (numbers, form) = header.rectangle().or_else(vague)?;
    Some((header, numbers, form))
}

/// What stands before or after a word for x, as `bb` does in `bb_left`.
fn affixes(headings: &[Heading]) -> impl Iterator<Item = [&str; 2]> {
    let words =
        CORNERS.iter().map(|it| it[0]).chain(ORIGINS.iter().chain(&CENTRES).map(|it| it[0]));
    let around = words.flat_map(|x| {
        headings.iter().flat_map(move |Heading { word, .. }| {
            [word.strip_suffix(x).map(|it| [it, ""]), word.strip_prefix(x).map(|it| ["", it])]
        })
    });
    // Stripping an affix that means centre would make a centre look like a corner.
    let means_centre = |affix: &str| {
        ["c", "m"].contains(&affix) || ["cen", "mid", "ctr"].iter().any(|it| affix.contains(it))
    };
    around.flatten().filter(move |affixes| !means_centre(&affixes.concat()))
}
