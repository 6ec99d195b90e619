// Package probe lets a test watch the driver beneath an offscreen resizer, and make it fail.
// It is empty in a build without the GPU.
//
// Read probe.go first; objects.go counts the driver's objects and collects its debug output, and driver.go tells
// drivers apart.
package probe
