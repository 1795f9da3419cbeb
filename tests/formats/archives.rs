//! zip and tar archives, bzip2 and xz, and workbooks.
#![cfg(feature = "io-archives")]

use std::io::{Cursor, Write};

use crate::support::{Folder, graph, refused};

const MATRIX: &str = "%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 5\n";

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn tar(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        archive
            .append_data(&mut header, name, text.as_bytes())
            .unwrap();
    }
    archive.into_inner().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut packed = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

#[test]
fn the_graph_is_found_among_the_files_of_its_publisher() {
    let publishers: [&[(&str, &str)]; 4] = [
        &[
            ("readme.html", "<html></html>"),
            ("net.mtx", MATRIX),
            ("__MACOSX/._net.mtx", "x"),
        ],
        &[
            ("n/README.n", "Cite it."),
            ("n/meta.n", "name: n"),
            ("n/ent.n.name", "a\nb\n"),
            ("n/out.n", "% sym positive\n2 1 5\n"),
        ],
        &[
            ("bus/bus_coord.mtx", "x"),
            ("bus/bus.mtx", MATRIX),
            ("bus/bus_nodename.txt", "a\n"),
        ],
        &[
            ("git/git_target.csv", "id,kind\n1,x\n"),
            ("git/git_edges.csv", "\u{feff}from,to,weight\r\n2,1,5\r\n"),
        ],
    ];
    for members in publishers {
        for archive in [zip(members), tar(members), bzip2(&tar(members))] {
            assert_eq!(graph("g", &archive).edges, "2 1 5", "{members:?}");
            let folder = Folder::new();
            assert!(
                folder
                    .run("- --output-format edges", &archive)
                    .stdout
                    .ends_with(b"2 1 5\n")
            );
        }
    }
    assert_eq!(
        graph(
            "g",
            tar(&[
                ("x.v", "1\n2\n9\n"),
                ("x.e", "1 2\n"),
                ("x.properties", "a = b")
            ])
        )
        .vertices,
        3
    );
}

#[test]
fn of_several_graphs_one_must_be_named() {
    let folder = Folder::with(
        "g.zip",
        zip(&[
            ("d/a.txt", "1 2\n"),
            ("d/b.txt", "3 4\n5\n"),
            ("README", "x"),
        ]),
    );
    folder.refuses("g.zip", &["--member d/a.txt", "--member d/b.txt"]);
    folder.refuses("g.zip --member c.txt", &["no one file of that name"]);
    folder.refuses("g.zip --member d/b.txt", &["g.zip, d/b.txt, line 2"]);
    folder.keep_all("g.zip --member a.txt -o s.txt");
    folder.succeed("verify g.zip s.txt --member a.txt --stretch 1");
    folder.refuses("g.zip --member a.txt -o s.zip", &["archives are only read"]);
    refused(
        "g.zip",
        zip(&[("bus stops.txt", "1 2\n"), ("Amy's.txt", "1 2\n")]),
        &["--member 'bus stops.txt'", r"--member 'Amy'\''s.txt'"],
    );
    refused(
        "g.zip",
        zip(&[("README", "x")]),
        &["no file that could hold a graph"],
    );
}

#[test]
fn a_damaged_archive_is_refused() {
    let rows: String = (0..2000)
        .map(|row| format!("{row} {}\n", row * 7))
        .collect();
    let members = [("g.txt", &*rows)];
    for whole in [zip(&members), tar(&members), bzip2(rows.as_bytes())] {
        refused("g", &whole[..whole.len() / 2], &["truncated or damaged"]);
    }
    let mut flipped = zip(&members);
    flipped[1000] ^= 1;
    refused("g", flipped, &["damaged"]);
}

#[test]
fn bzip2_and_xz_are_written_and_may_be_joined() {
    let folder = Folder::with("a.txt", "1 2\n");
    folder.write("b.txt", "2 3\n");
    for (extension, magic) in [("bz2", &b"BZh"[..]), ("xz", b"\xfd7zXZ")] {
        let parts = ["a", "b"].map(|name| {
            folder.keep_all(&format!("{name}.txt -o s.txt.{extension}"));
            folder.bytes(&format!("s.txt.{extension}"))
        });
        assert!(parts[0].starts_with(magic));
        assert_eq!(graph("g", parts.concat()).edges, "1 2; 2 3");
    }
}

/// A workbook whose sheets have rows of cells between bars, from the second column on.
#[cfg(feature = "io-xlsx")]
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut names, mut links, mut members) = (String::new(), String::new(), Vec::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        names += &format!("<sheet name='{name}' sheetId='{id}' r:id='r{id}'/>");
        links += &format!(
            "<Relationship Id='r{id}' Type='{KIND}/worksheet' Target='worksheets/{id}.xml'/>"
        );
        let mut data = String::new();
        for (row, cells) in (1..).zip(rows.lines()) {
            data += &format!("<row r='{row}'>");
            for (column, cell) in ('B'..)
                .zip(cells.split('|'))
                .filter(|(_, cell)| !cell.is_empty())
            {
                data += &match cell.parse::<f64>() {
                    Ok(_) => format!("<c r='{column}{row}'><v>{cell}</v></c>"),
                    Err(_) if let Some((formula, value)) = cell.split_once('→') => {
                        format!("<c r='{column}{row}'><f>{formula}</f><v>{value}</v></c>")
                    }
                    Err(_) if cell.starts_with('#') => {
                        format!("<c r='{column}{row}' t='e'><v>{cell}</v></c>")
                    }
                    Err(_) => {
                        format!(
                            "<c r='{column}{row}' t='inlineStr'><is><t xml:space='preserve'>{cell}</t></is></c>"
                        )
                    }
                };
            }
            data += "</row>";
        }
        members.push((
            format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{data}</sheetData></worksheet>"),
        ));
    }
    let root = format!(
        "<Relationships><Relationship Id='r' Type='{KIND}/officeDocument' Target='xl/workbook.xml'/></Relationships>"
    );
    members.push(("_rels/.rels".to_owned(), root));
    members.push((
        "xl/workbook.xml".to_owned(),
        format!("<workbook xmlns:r='{KIND}'><sheets>{names}</sheets><calcPr fullCalcOnLoad='1'/></workbook>"),
    ));
    members.push((
        "xl/_rels/workbook.xml.rels".to_owned(),
        format!("<Relationships>{links}</Relationships>"),
    ));
    zip(&members
        .iter()
        .map(|(name, text)| (&**name, &**text))
        .collect::<Vec<_>>())
}

#[cfg(feature = "io-xlsx")]
#[test]
fn points_are_read_from_a_sheet_or_a_member() {
    let wells = "Wells\n\nName|X|Y\nAyr|0|0\nBath|3|-4";
    let folder = Folder::with("p.xlsx", workbook(&[("Blank", ""), ("Wells", wells)]));
    let members = [
        ("README.md", "Wells"),
        ("p.xy", "Name X Y\nAyr 0 0\nBath 3 -4\n"),
    ];
    folder.write("p.zip", zip(&members));
    for (file, format) in [("p.xlsx", "(xlsx;"), ("p.zip", "(text, zip;")] {
        let (network, summary) = folder.succeed(&format!("{file} --points --id name"));
        assert_eq!(network, "Ayr Bath 5\n");
        assert!(summary.contains(format), "{summary}");
    }
    folder.write("p.xlsx", workbook(&[("Wells", "x|y\n1|2\n\n3|far")]));
    folder.refuses("p.xlsx --points", &["sheet Wells, line 4", "`far`"]);
}

#[cfg(feature = "io-xlsx")]
#[test]
fn a_sheet_is_read_as_a_table_and_written_as_csv() {
    let routes = "Routes\n\nFrom|To|Cost|Note\nNew York|7.0|2.5\n7|a,b|3|=x";
    let folder = Folder::with("g.xlsx", workbook(&[("Blank", ""), ("Routes", routes)]));
    assert_eq!(
        folder.keep_all("g.xlsx"),
        "From,To,Cost,Note\nNew York,7,2.5,\n7,\"a,b\",3,'=x\n"
    );
    folder.keep_all("g.xlsx -o s.csv");
    folder.succeed("verify g.xlsx s.csv --stretch 1");
    folder.refuses("g.xlsx -o s.xlsx", &["cannot be converted to xlsx"]);

    let sheets = [
        ("Miles", "|a|b\na|0|3\nb|3|0"),
        ("Bad", "from|to|cost\n\na|b|-1"),
    ];
    folder.write("h.xlsx", workbook(&sheets));
    folder.refuses("h.xlsx", &["--member Miles", "--member Bad"]);
    assert_eq!(folder.graph("h.xlsx --member miles").edges, "a b 3");
    folder.refuses(
        "h.xlsx --member Bad",
        &["h.xlsx, sheet Bad, line 3", "negative"],
    );
    assert_eq!(
        graph(
            "g.xlsx",
            workbook(&[("Nodes", "id\na"), ("Edges", "from|to\na|b")])
        )
        .edges,
        "a b"
    );
}

#[cfg(feature = "io-xlsx")]
#[test]
fn a_formula_counts_only_if_it_was_computed() {
    let book = |rows: &str| workbook(&[("s", rows)]);
    let computed = graph("g.xlsx", book("from|to|cost\na|b|1+1→2\nb|c|1-1→0"));
    assert_eq!(computed.edges, "a b 2; b c 0");
    for stored in ["0", ""] {
        let weights = format!("from|to|cost\na|b|5\nb|c|1+1→{stored}");
        refused("g.xlsx", book(&weights), &["line 3", "formula"]);
        refused(
            "g.xlsx",
            book(&format!("from|to\n1|2\n2|1+2→{stored}")),
            &["line 3", "formula"],
        );
        refused(
            "g.xlsx",
            book(&format!("from|to|km\na|b|1+1→{stored}")),
            &["`km`"],
        );
        let skipped = graph("g.xlsx --missing-weight skip", book(&weights));
        assert!(skipped.edges == "a b 5" && skipped.summary.contains("never computed"));
    }
}

#[cfg(feature = "io-xlsx")]
#[test]
fn a_cell_with_an_error_is_no_vertex_and_one_with_blanks_may_be_a_second() {
    let book = |rows: &str| workbook(&[("s", rows)]);
    refused(
        "g.xlsx",
        book("from|to\na|b\n#N/A|b"),
        &["sheet s, line 3", "#N/A"],
    );
    assert!(
        graph("g.xlsx", book("from|to\na|b\na |c"))
            .summary
            .contains("trimmed")
    );
}

#[test]
fn a_graph_may_be_named_as_notes_are() {
    let (edges, papers) = ("from,to\n1,2\n", ("papers.csv", "id,year\n1,2001\n"));
    for name in [
        "citation_edges.csv",
        "license_links.txt",
        "_edges.csv",
        "meta.edges",
    ] {
        assert_eq!(graph("g.zip", zip(&[(name, edges), papers])).edges, "1 2");
    }
    refused(
        "g.zip",
        zip(&[("citations.csv", edges), papers]),
        &["--member citations.csv"],
    );
    let notes = [
        ("CITATION.txt", "Cite"),
        ("CITATION.cff", "x"),
        ("LICENSE-MIT.txt", "MIT"),
        ("net.csv", edges),
    ];
    assert_eq!(graph("g.zip", zip(&notes)).edges, "1 2");
}

#[test]
fn a_zip_may_use_any_common_method_and_bzip2_may_be_padded() {
    use zip::CompressionMethod::{Bzip2, Deflated, Xz};
    let packed = |method| {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let options = zip::write::SimpleFileOptions::default().compression_method(method);
        archive.start_file("g.txt", options).unwrap();
        archive.write_all(b"1 2 2\n").unwrap();
        archive.finish().unwrap().into_inner()
    };
    let relabelled = |method: u8| {
        let mut bytes = packed(Deflated);
        let directory = bytes
            .windows(4)
            .position(|mark| mark == b"PK\x01\x02")
            .unwrap();
        (bytes[8], bytes[directory + 10]) = (method, method);
        bytes
    };
    // A Deflate stream without long matches is valid Deflate64, which is method 9.
    let padded = [bzip2(b"1 2 2\n"), vec![0; 99]].concat();
    for bytes in [packed(Bzip2), packed(Xz), relabelled(9), padded] {
        assert_eq!(graph("g", bytes).edges, "1 2 2");
    }
    refused("g.zip", relabelled(98), &["unzip it first"]);
}
