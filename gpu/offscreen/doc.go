// Package offscreen resizes images on the GPU, in an OpenGL context and on a thread of its own.
//
// On macOS, without cgo or with the nogpu build tag, the package compiles, and [New] says why it cannot work. docs/gpu.md
// lists what each build needs.
//
// # Linux
//
// The context comes from EGL, and needs no display. libGL, or else libEGL, is opened when OpenGL is first needed, so a
// program needs only libc to start. With the nogpu tag alone it may still link libc; CGO_ENABLED=0 does not.
//
// To keep libGL out of the link, the library gives go-gl a glXGetProcAddress of its own and passes --as-needed to the linker.
// An application's go-gl goes through the same function, and its GLFW or Ebitengine is not affected. A program that imports
// go-gl itself may still link libGL, if its C compiler keeps unused libraries, and go-gl's egl tag links libEGL.
//
// # Windows
//
// The context comes from WGL. The default build has no GLFW, so it links beside Ebitengine or an application's own. Each
// resizer has a hidden window, with a thread that answers other programs' broadcasts even during a resize.
//
// A laptop with two GPUs gives a process the integrated one, unless its executable asks for the other, or the user chooses in
// Windows' graphics settings. The library does not ask, since the choice holds for the whole process and costs battery. To
// ask, add this file to package main, as gpu_windows.go:
//
//	package main
//
//	// __declspec(dllexport) unsigned long NvOptimusEnablement = 1;
//	// __declspec(dllexport) int AmdPowerXpressRequestHighPerformance = 1;
//	import "C"
//
// # The glfw build tag
//
// For a driver that gives a context only to a window, this tag adds a hidden GLFW window as the last device. It does not link
// beside Ebitengine, which has its own copy of GLFW, and on Windows that window does not answer broadcasts. It shares go-gl's
// GLFW 3.3 with the application, whose calls it intercepts with the linker's --wrap:
//
//   - The application's window hints are kept, and do not apply to the hidden window.
//   - Calls that start GLFW, or make or destroy a window, take turns with the resizer's.
//   - glfw.Terminate waits for a running resize. Then Resize, streams and Close return an error that wraps
//     [gpu.ErrUnavailable], and [New] gets no window until the next glfw.Init.
//
// GLFW allows windows to be made and destroyed only on the main thread, which a library cannot reach, so one lasting thread
// does that instead. Event processing is not locked against it. An application with its own GLFW should therefore call
// glfw.Init first, and not process events while a resizer starts or closes. With package auto, Choice waits for the start.
//
// # Source
//
// Read offscreen.go first. turns.go runs calls in parts, bands.go resizes the rows of a file, stream.go overlaps frames, and
// devices.go lists the devices.
package offscreen
