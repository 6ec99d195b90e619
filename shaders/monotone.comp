// The derivative pass of the method "monotone". monotone.glsl has the diagram of its taps.
#version 430 core
#include "compute.glsl"
#include "derivative.glsl"
#include "monotone.glsl"
#include "neighbourhood.glsl"
