in vec3 world_position;
in vec3 world_normal;
in vec2 uv;
in vec4 color;
uniform sampler2D image;
out vec4 fragment;

#if LIT
// The sRGB curves as cubics, each within half a level. llvmpipe's pow would cost several times as much.
vec3 to_linear(vec3 x) {
    vec3 curve = 0.00155 + x * (0.014176 + x * (0.6563 + x * 0.330522));
    return mix(curve, x * (1.0 / 12.92), lessThan(x, vec3(0.04045)));
}

vec3 to_srgb(vec3 linear) {
    vec3 x = sqrt(min(linear, 0.9975));
    vec3 curve = -0.031968 + x * (1.357527 + x * (-0.540662 + x * 0.216989));
    return mix(curve, linear * 12.92, lessThan(linear, vec3(0.0031308)));
}

vec3 unit_normal() {
#if FLAT
    return normalize(cross(dFdy(world_position), dFdx(world_position))) * u[EYE_AND_HANDEDNESS].w;
#elif TWO_SIDED
    return normalize(gl_FrontFacing ? world_normal : -world_normal);
#else
    return normalize(world_normal);
#endif
}

vec3 shade(vec3 albedo) {
    vec3 normal = unit_normal(), diffuse = u[AMBIENT].rgb, gloss = vec3(0.0);
    vec3 to_eye = normalize(u[EYE_AND_HANDEDNESS].xyz - world_position);
    // The compiler unrolls this, and settles each light's kind.
    for (int i = 0; i < LIGHT_COUNT; i++) {
        vec3 place = u[LIGHTS + 2 * i].xyz, radiance = u[LIGHTS + 2 * i + 1].rgb;
        vec3 to_light = (POINT_LIGHTS >> i & 1) == 1 ? normalize(place - world_position) : place;
        float cosine = max(dot(normal, to_light), 0.0);
        diffuse += radiance * cosine;
#if GLOSSY
        float highlight = pow(max(dot(normal, normalize(to_light + to_eye)), 0.0), u[MATERIAL].y);
        gloss += radiance * (cosine > 0.0 ? highlight * u[MATERIAL].x : 0.0);
#endif
    }
    return to_srgb(albedo * diffuse + gloss) * u[MATERIAL].z;
}
#endif

void main() {
    vec4 base = u[COLOR];
#if COLORED
    base *= color;
#endif
#if TEXTURED
    base *= texture(image, uv);
#endif
#if HAS_CUTOFF
    if (base.a < u[CUTOFF].x) discard;
#endif
#if LIT && (COLORED || TEXTURED)
    base.rgb = shade(to_linear(base.rgb));
#elif LIT
    base.rgb = shade(u[ALBEDO].rgb);
#endif
    fragment = base;
}
