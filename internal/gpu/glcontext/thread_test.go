package glcontext

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSoftwareIsKnownByItsName(t *testing.T) {
	for renderer, want := range map[string]bool{
		"llvmpipe (LLVM 15.0.6, 256 bits)":                   true,
		"zink Vulkan 1.3(llvmpipe (LLVM 15.0.6, 256 bits))":  true,
		"D3D12 (Microsoft Basic Render Driver)":              true,
		"GDI Generic":                                        true,
		"AMD Radeon RX 6600 (navi23, LLVM 15.0.6, DRM 3.49)": false,
		"NVIDIA GeForce RTX 3060/PCIe/SSE2":                  false,
		"Mesa Intel(R) UHD Graphics 620 (KBL GT2)":           false,
	} {
		assert.Equal(t, want, IsSoftware(renderer), renderer)
	}
}
