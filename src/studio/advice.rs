//! What to install when no window can open, for the system that this is.

#[derive(Clone, Copy)]
pub(super) enum Lack {
    Library,
    Driver,
}

/// The ids that a family has in `os-release`, its command, and its packages for each lack.
const FAMILIES: [(&str, &str, [&str; 2]); 6] = [
    (
        "debian ubuntu",
        "apt install",
        ["libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2", "mesa-vulkan-drivers libvulkan1"],
    ),
    (
        "fedora rhel centos",
        "dnf install",
        ["libxkbcommon-x11 libXcursor libXi libXrandr", "mesa-vulkan-drivers vulkan-loader"],
    ),
    ("arch", "pacman -S", ["libxkbcommon-x11 libxcursor libxi libxrandr", "mesa libglvnd vulkan-icd-loader"]),
    (
        "suse opensuse",
        "zypper install",
        ["libxkbcommon-x11-0 libXcursor1 libXi6 libXrandr2", "Mesa-dri Mesa-libEGL1 libvulkan1"],
    ),
    ("alpine", "apk add", ["libxkbcommon-x11 libxcursor libxi libxrandr", "mesa-dri-gallium mesa-egl vulkan-loader"]),
    ("void", "xbps-install", ["libxkbcommon-x11 libXcursor libXi libXrandr", "mesa-dri vulkan-loader"]),
];

/// `release` is the text of a Linux system's `os-release`.
fn advice_for(lack: Lack, system: &str, release: &str) -> String {
    let field =
        |key: &str| release.lines().find_map(|line| line.strip_prefix(key)).unwrap_or("").trim_matches(['"', '\'']);
    let mut ids = field("ID=").split(' ').chain(field("ID_LIKE=").split(' '));
    let family = ids.find_map(|id| FAMILIES.iter().find(|(known, ..)| known.split(' ').any(|it| it == id)));
    let cure = match (system, family, lack) {
        ("windows", ..) => "update the graphics driver from its maker, or through Windows Update".into(),
        ("macos", ..) => "update macOS; the window needs Metal, which some virtual machines lack".into(),
        (_, Some((_, command, packages)), _) => format!("as root, run: {command} {}", packages[lack as usize]),
        (_, None, Lack::Library) => "install your system's packages for xkbcommon-x11, Xcursor, Xi and Xrandr".into(),
        (_, None, Lack::Driver) => "install your system's Vulkan loader and a driver for it, such as Mesa's".into(),
    };
    format!("{}; {cure}", ["a system library is missing", "there is no graphics driver"][lack as usize])
}

pub(super) fn advice(lack: Lack) -> String {
    let release = ["/etc/os-release", "/usr/lib/os-release"].iter().find_map(|path| std::fs::read_to_string(path).ok());
    advice_for(lack, std::env::consts::OS, &release.unwrap_or_default())
}

#[cfg(test)]
#[test]
fn the_advice_fits_the_system_or_the_one_that_it_is_like() {
    for (system, release, words) in [
        ("linux", "VERSION_ID=22\nID=linuxmint\nID_LIKE=\"ubuntu debian\"", "apt install"),
        ("linux", "ID=\"rocky\"\nID_LIKE=\"rhel centos fedora\"", "dnf install"),
        ("linux", "ID=manjaro\nID_LIKE=arch", "pacman"),
        ("linux", "ID=\"opensuse-tumbleweed\"\nID_LIKE=\"opensuse suse\"", "zypper"),
        ("linux", "ID=nixos", "your system's"),
        ("freebsd", "", "your system's"),
        ("windows", "", "Windows Update"),
        ("macos", "", "Metal"),
    ] {
        assert!(
            [Lack::Library, Lack::Driver].iter().all(|&lack| advice_for(lack, system, release).contains(words)),
            "{release}"
        );
    }
}
