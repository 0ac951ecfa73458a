//! Lists the files of the phone's page, and puts the icon and the version on the Windows programs.

use std::fmt::Write as _;
use std::path::Path;

const ICON: &str = "assets/icon/wallwright.ico";

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=assets");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        add_resources();
    }
    let folder = std::env::var_os("OUT_DIR").unwrap_or_default();
    std::fs::write(Path::new(&folder).join("page.rs"), page_files()?)
}

fn media_type(name: &str) -> Option<&'static str> {
    Some(match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "txt" => "text/plain; charset=utf-8",
        "webmanifest" => "application/manifest+json",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "woff2" => "font/woff2",
        _ => return None,
    })
}

/// The table of `src/serve/http/page.rs`. Hidden files, and those of other kinds, are left out.
fn page_files() -> std::io::Result<String> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir("assets/page")? {
        names.extend(entry?.file_name().into_string());
    }
    names.sort();
    let mut rows = String::new();
    for name in names.iter().filter(|name| !name.starts_with('.')) {
        if let Some(media_type) = media_type(name) {
            let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/assets/page/", {name:?})"#);
            let _ = writeln!(
                rows,
                "File {{ name: {name:?}, media_type: {media_type:?}, bytes: include_bytes!({path}) }},"
            );
        }
    }
    Ok(format!("&[\n{rows}]"))
}

fn add_resources() {
    let compiled = winresource::WindowsResource::new()
        .set_icon(ICON)
        .set("ProductName", "Wallwright")
        .set("FileDescription", "Wallwright")
        .set("CompanyName", "The Wallwright developers")
        .set(
            "LegalCopyright",
            "The Wallwright developers. MIT OR Apache-2.0",
        )
        .compile();
    // The programs work without an icon, so a missing resource compiler must not stop `cargo install`.
    if let Err(error) = compiled {
        println!("cargo::warning=the programs get no icon or version: {error}");
    }
}
