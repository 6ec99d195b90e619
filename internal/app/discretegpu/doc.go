// Package discretegpu makes a program that imports it ask a Windows laptop with two GPUs for the faster one.
//
// NVIDIA's and AMD's drivers look for a variable among the executable's exports. That decides for the whole process and
// costs battery, so only the commands import this package, never the library.
package discretegpu
