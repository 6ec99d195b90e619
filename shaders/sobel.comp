// The derivative pass of the method "sobel". sobel.glsl has the diagram of its taps.
#version 430 core
#include "compute.glsl"
#include "derivative.glsl"
#include "sobel.glsl"
#include "neighbourhood.glsl"
