import * as vscode from 'vscode';
import { validLocale } from '../shared/locale';

/** The locale of numbers and dates in VS Code's own views. */
export const LOCALE = validLocale(vscode.env.language);
