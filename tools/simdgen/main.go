// Simdgen generates the assembly of cpu/internal/simd and internal/file/jpeg/simd. Its argument is the repository's root.
//
// Each routine is written once, against the interface in machine.go, which is the file to read first. Its portable Go
// version in package simd defines what it computes and what it expects.
//
//	main.go                 the table of routines and of instruction sets
//	machine.go, builder.go  the interface of an instruction set, and the loops built on it
//	batch.go                the loops over the sums of a simd.Batch
//	stacked.go, cubic.go    the horizontal filters for narrow vectors; filter.go has those for wide ones
//	amd64.go, arm64.go      its implementations; listing.go allocates registers for arm64
//	jpeg.go, jpegcolor.go   the routines of the JPEG codec, and their table
//	the other files         the routines, named like the files of package simd
package main

//go:generate go run . ../..

import (
	"bytes"
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const generator = "tools/simdgen"

type routine struct {
	name, signature string
	write           func(builder)
	// sizes, unless empty, lists the only vector sizes that the routine supports.
	sizes []int
}

const (
	fixedSums  = "(n int, sums []sum, terms []term[int16, int16]"
	floatSums  = "(n int, sums []sum, terms []term[float32, float32]"
	nodes      = "(dst, above, at, below []int16, variant int)"
	toFloat    = "(dst []float32, src []byte, ahead int, conversion *Conversion)"
	filterRest = "bytes, origin int, starts []int32, table []uint32, stride int, steps []int, shift, bias int)"
)

var routines = []routine{
	{name: "widen", signature: "(dst []int16, src []byte)", write: widen},
	{name: "sumBytes", signature: "(n int, sums []sum, terms []term[byte, int16], shift, bias int)", write: sumBytes},
	{name: "sumScaledBytes", signature: "(n int, sums []sum, terms []term[byte, int16])", write: sumScaledBytes},
	{name: "zipBytes", signature: "(dst []int16, first, second []byte)", write: zipBytes, sizes: []int{32}},
	{name: "sumFixed", signature: fixedSums + ")", write: sumFixed},
	{name: "sumFixedToBytes", signature: fixedSums + ", clampMask *[16]byte)", write: sumFixedToBytes},
	{name: "fixedToRGBA", signature: "(dst []byte, luma, cb, cr []int16, m *FixedMatrix)", write: fixedToRGBA},
	{name: "splitPairs", signature: "(dst, pairs []byte, mask *[16]byte)", write: splitPairs},
	{name: "maxMasked", signature: "(row []byte, flip, mask int) int", write: maxMasked},
	{name: "bytesToFloats", signature: toFloat, write: bytesToFloats},
	{name: "srgbBytesToFloats", signature: "(dst []float32, src []byte, ahead int, curve *[9]float32)", write: srgbBytesToFloats},
	{name: "wordsToFloats", signature: toFloat, write: wordsToFloats},
	{name: "sumFloats", signature: floatSums + ", stream int)", write: sumFloats},
	{name: "sumLevelsToBytes", signature: floatSums + ", clampMask *[16]byte)", write: sumLevelsToBytes},
	{name: "sumLevelsToWords", signature: floatSums + ", clampMask *[16]byte, stream int)", write: sumLevelsToWords},
	{name: "sumToStraightBytes", signature: floatSums + ")", write: sumToStraightBytes},
	{name: "sumToSRGBBytes", signature: floatSums + ", cubics *[4][8]int16)", write: sumToSRGBBytes},
	{name: "sumFloatsToBytes", signature: floatSums + ", conversion *Conversion, clampMask *[16]byte)", write: sumFloatsToBytes},
	{name: "sumFloatsToWords", signature: floatSums + ", conversion *Conversion, clampMask *[16]byte)", write: sumFloatsToWords},
	{name: "floatsToRGBA", signature: "(dst, luma, cb, cr []float32, m *FloatMatrix)", write: floatsToRGBA},
	{name: "sobelNodes", signature: nodes, write: sobelNodes},
	{name: "monotoneNodes", signature: nodes, write: monotoneNodes},
	{name: "cellFixed", signature: "(rows []Row[int16], " + filterRest, write: cellFilter, sizes: []int{32}},
	{name: "bytesToLuma", signature: "(luma, alpha []int16, src []byte, weights *[4]int16)", write: bytesToLuma},
	{name: "sumCorrections", signature: fixedSums + ")", write: sumCorrections},
	{name: "sumCorrectedToBytes", signature: fixedSums + ", clampMask *[16]byte, indices *[64]byte)", write: sumCorrectedToBytes},
	{name: "extremeBytes", signature: extremeSignature, write: extremeBytes},
	{name: "extremeFloats", signature: extremeSignature, write: extremeFloats},
	{name: "spanBytes", signature: spanSignature, write: spanBytes, sizes: []int{16, 32}},
	{name: "spanFloats", signature: spanSignature, write: spanFloats, sizes: []int{16, 32}},
	{name: "limitFloats", signature: "(row []float32, low, high []byte, keep int)", write: limitFloats},
	{name: "sumLimited", signature: limitedSums + ")", write: sumLimited},
	{name: "sumLimitedToBytes", signature: limitedSums + ", clampMask *[16]byte)", write: sumLimitedToBytes},
	{name: "sumClampedToBytes", signature: limitedSums + ", clampMask *[16]byte)", write: sumClampedToBytes},
	{name: "limitSlopes", signature: "(dst, before, at, after []float32)", write: limitSlopes},
	{name: "floatNetwork", signature: networkSignature("float32", "dst *[4][]float32"), write: floatNetwork},
	{name: "fixedNetwork", signature: networkSignature("int16", fixedResults), write: fixedNetwork},
	{name: "shuffleFixed", signature: "(rows []Row[int16], " + filterRest, write: fixedPoint.shuffleFilter},
	{name: "shuffleFloat", signature: "(rows []Row[float32], " + filterRest, write: floatingPoint.shuffleFilter},
	{name: "permuteFixed", signature: "(rows []Row[int16], " + filterRest, write: fixedPoint.permuteFilter(1), sizes: []int{64}},
	{name: "permute2Fixed", signature: "(rows []Row[int16], " + filterRest, write: fixedPoint.permuteFilter(2), sizes: []int{64}},
	{
		name: "permuteFloat", signature: "(rows []Row[float32], " + filterRest,
		write: floatingPoint.permuteFilter(1), sizes: []int{64},
	},
	{
		name: "permute2Float", signature: "(rows []Row[float32], " + filterRest,
		write: floatingPoint.permuteFilter(2), sizes: []int{64},
	},
	{name: "cubicFixed", signature: "(rows []Row[int16], " + filterRest, write: fixedPoint.cubicFilter, sizes: []int{16, 32}},
	{name: "cubicFloat", signature: "(rows []Row[float32], " + filterRest, write: floatingPoint.cubicFilter, sizes: []int{16, 32}},
	{name: "splitFixed", signature: "(rows []Row[int16], " + filterRest, write: splitFilter, sizes: []int{32}},
	{name: "zipPixels", signature: "(row []int16)", write: zipPixels, sizes: []int{32}},
	{name: "zippedFixed", signature: "(rows []Row[int16], " + filterRest, write: zippedFilter, sizes: []int{32}},
	{name: "pixelFloat", signature: "(rows []Row[float32], " + filterRest, write: pixelFilter, sizes: []int{32}},
	{name: "dotFixed", signature: "(rows []Row[int16], " + filterRest, write: fixedPoint.dot, sizes: []int{16, 32}},
	{name: "dotFloat", signature: "(rows []Row[float32], " + filterRest, write: floatingPoint.dot, sizes: []int{16, 32}},
}

// ownTypes matches the types of package simd, which avo cannot see. They appear only behind pointers, so any type can
// replace them.
var ownTypes = regexp.MustCompile(`\b(sum|Range|Conversion|FixedMatrix|FloatMatrix|` +
	`Dequantizer|Quantizer|Quantized|rgbWeights|stageBiases)\b|` +
	`\b(term|Network|Activations|Row)\[.*?\]`)

// A target is one assembly file that is being generated.
type target interface {
	// machine returns a machine with the given vector size, to write one function with.
	machine(bytes int) machine
	assembly() ([]byte, error)
}

type instructionSet struct {
	name, arch string
	bytes      int
	// narrower is the simd.Set that this one falls back to.
	narrower  string
	newTarget func() target
}

var instructionSets = []instructionSet{
	{"AVX2", "amd64", 32, "portable", newX86File},
	{"AVX512", "amd64", 64, "setAVX2", newX86File},
	{"NEON", "arm64", 16, "portable", newARM64File},
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: simdgen ROOT")
	}
	for _, set := range instructionSets {
		fields := fmt.Sprintf("vector: %d,\nnarrower: &%s,\n", set.bytes, set.narrower)
		err := set.write(filepath.Join(os.Args[1], "cpu", "internal", "simd"), slices.Concat(routines, neuralRoutines), fields)
		// A group of JPEG blocks fills 32 bytes, so AVX-512 machines run the AVX2 routines.
		if err == nil && set.bytes <= wideRow {
			err = set.write(filepath.Join(os.Args[1], "internal", "file", "jpeg", "simd"), jpegRoutines, "")
		}
		if err != nil {
			log.Fatalf("simdgen: %s: %v", set.name, err)
		}
	}
}

// write makes the set's assembly file, and the Go file that declares its functions and gathers them in a simd.Set.
func (s instructionSet) write(folder string, routines []routine, otherFields string) error {
	var stubs, fields bytes.Buffer
	t := s.newTarget()
	for _, r := range routines {
		if len(r.sizes) > 0 && !slices.Contains(r.sizes, s.bytes) {
			continue
		}
		m := t.machine(s.bytes)
		m.begin(r.name+s.name, "func"+ownTypes.ReplaceAllString(r.signature, "byte"))
		r.write(builder{m})
		fmt.Fprintf(&stubs, "\n//go:noescape\nfunc %s%s%s\n", r.name, s.name, r.signature)
		fmt.Fprintf(&fields, "%s: %[1]s%s,\n", r.name, s.name)
	}
	assembly, err := t.assembly()
	if err != nil {
		return err
	}
	name := strings.ToLower(s.name)
	declarations, err := format.Source(fmt.Appendf(nil, "// Code generated by %s. DO NOT EDIT.\n\n//go:build !noasm\n\n"+
		"package simd\n\nvar set%s = Set{\nName: %q,\n%s\n%s}\n\n"+
		"// These routines check nothing. The methods that call them check the arguments.\n%s",
		generator, s.name, name, otherFields, &fields, &stubs))
	if err != nil {
		return err
	}
	path := filepath.Join(folder, name+"_"+s.arch)
	if err := os.WriteFile(path+".s", assembly, 0o644); err != nil {
		return err
	}
	return os.WriteFile(path+".go", declarations, 0o644)
}
