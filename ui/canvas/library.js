// The end of the library script: hands its classes to mount.js, whichever of the two loads first.
window.netwright ??= { NetworkView, Editor };
window.dispatchEvent(new Event("netwright-loaded"));

export default function () {}
