//! What a folder's tables hold beyond the columns and families that every folder has.

use crate::experiment::FamilyName;
use crate::tabular::Text;

#[derive(Clone, Debug, Default)]
pub(crate) struct FolderLayout {
    /// In alphabetical order. Each is a column.
    pub parameters: Vec<Text>,
    /// The families that rows may name. Without a manifest they may name any.
    pub families: Option<Vec<FamilyName>>,
}
