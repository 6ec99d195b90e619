// Package discretegpu, when imported, asks a Windows laptop that has two GPUs for the faster one.
//
// NVIDIA's and AMD's drivers look for a variable among the executable's exports. That decides for the whole process and
// costs battery, so only the commands import this package, never the library.
package discretegpu
