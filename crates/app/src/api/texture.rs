//! A texture as scripts hold it.

use mlua::{AnyUserData, Lua, Result, UserData, UserDataFields, UserDataMethods};
use scanlua_pipeline::texture::Texture;

use super::module::refuse_other_members;
use super::{Arg, Handle};
use crate::script::Reservation;

pub(super) struct LuaTexture {
    pub texture: Texture,
    _memory: Reservation,
}

impl LuaTexture {
    /// `memory` counts against the script's budget for as long as it holds the texture.
    pub fn create(lua: &Lua, texture: Texture, memory: Reservation) -> Result<AnyUserData> {
        Handle::create(lua, Self { texture, _memory: memory })
    }

    pub fn read(arg: &Arg) -> Result<Texture> {
        Ok(arg.handle::<Self>("a texture")?.texture.clone())
    }
}

impl UserData for Handle<LuaTexture> {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", "texture");
        fields.add_field_method_get("width", |_, this| Ok(this.texture.size().x));
        fields.add_field_method_get("height", |_, this| Ok(this.texture.size().y));
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_method("__tostring", |_, this, ()| {
            Ok(format!("texture({}x{})", this.texture.size().x, this.texture.size().y))
        });
        refuse_other_members(methods, "texture", &["width", "height"]);
    }
}
