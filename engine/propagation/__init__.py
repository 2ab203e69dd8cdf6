"""One pure array function per attenuation term. Knows no scene."""
