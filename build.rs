//! Puts the icon and the version on the Windows programs.

const ICON: &str = "assets/icon/wallwright.ico";

fn main() {
    println!("cargo::rerun-if-changed={ICON}");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return;
    }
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
