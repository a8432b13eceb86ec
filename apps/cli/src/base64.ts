export { isBase64 } from '@marquise/types/internal';
