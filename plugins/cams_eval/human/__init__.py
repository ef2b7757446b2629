"""The blinded human-verification study: `cams study`."""
